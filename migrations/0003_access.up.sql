-- Apps, what members grant them, and the secrets that requests carry.

CREATE TABLE apps (
    id         uuid PRIMARY KEY,
    created_at timestamptz NOT NULL DEFAULT now(),
    name       text        NOT NULL
);
COMMENT ON TABLE apps IS 'distributed by id';

CREATE TABLE grants (
    user_id    bigint      NOT NULL REFERENCES users,
    app_id     uuid        NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    -- The groups that the app may name in a label, the lowest level that it
    -- may write, and the highest that it may read.
    groups     bigint      NOT NULL,
    floor      smallint    NOT NULL CHECK (floor BETWEEN 0 AND 5),
    ceiling    smallint    NOT NULL CHECK (ceiling BETWEEN 0 AND 5),
    -- [{"name": ..., "definition": ...}]: each view as it read when the member
    -- consented, so that a later change of views never widens the grant.
    scopes     jsonb       NOT NULL,
    PRIMARY KEY (user_id, app_id)
);
COMMENT ON TABLE grants IS 'distributed by user_id';

-- Only the SHA-256 of a secret is stored.
CREATE TABLE credentials (
    hash       bytea PRIMARY KEY,
    user_id    bigint      NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz,
    app_id     uuid,
    kind       text        NOT NULL CHECK (kind IN ('session', 'link', 'personal', 'app')),
    CHECK ((kind = 'app') = (app_id IS NOT NULL))
);
COMMENT ON TABLE credentials IS 'distributed by hash';
CREATE INDEX credentials_by_user ON credentials (user_id);
