-- An authorization is one consent as OAuth hands it to an app: a code, and then
-- one refresh token after another. Its row in credentials finds it, says when it
-- expires, and goes with the grant as any token of the app does.

ALTER TABLE credentials
    DROP CONSTRAINT credentials_kind_check,
    DROP CONSTRAINT credentials_check,
    ADD CHECK (kind IN ('session', 'link', 'personal', 'app', 'authorization')),
    ADD CHECK ((kind IN ('app', 'authorization')) = (app_id IS NOT NULL) AND (app_id IS NULL) = (connection IS NULL)),
    -- The same on an authorization and on the access tokens that came from it.
    ADD COLUMN authorization_id uuid;

CREATE TABLE authorizations (
    hash         bytea PRIMARY KEY REFERENCES credentials ON DELETE CASCADE,
    -- 0 while the code is unused, and then the number of the current refresh token.
    step         bigint      NOT NULL DEFAULT 0,
    stepped_at   timestamptz NOT NULL DEFAULT now(),
    -- When the member who consented had signed in. Null if they had no session.
    signed_in_at timestamptz,
    -- Seals each step's secret. No secret can be made from it without the part
    -- of which only the hash is stored.
    seal_key     bytea       NOT NULL,
    -- What the app's request said.
    redirect_uri text        NOT NULL,
    challenge    text        NOT NULL,
    nonce        text        NOT NULL,
    -- Scopes of the protocol, such as openid, which are no views.
    extra_scopes text[]      NOT NULL
);
COMMENT ON TABLE authorizations IS 'distributed by hash';
