-- Joining, sign-ins, reports and suspension.

ALTER TABLE users ADD COLUMN suspended boolean NOT NULL DEFAULT false;
CREATE INDEX admins_and_suspended ON users (id) WHERE admin OR suspended;

-- Set while the app's developer is suspended.
ALTER TABLE apps ADD COLUMN suspended boolean NOT NULL DEFAULT false;

-- Set on a session that began with a link, until it has set a password.
ALTER TABLE credentials ADD COLUMN may_reset boolean NOT NULL DEFAULT false;

CREATE INDEX notifications_by_actor ON notifications (actor) WHERE actor IS NOT NULL;

-- Only the SHA-256 of a secret is stored, and only until it is used.
CREATE TABLE invitations (
    hash       bytea PRIMARY KEY,
    -- Null on the link that makes the first admin.
    maker      bigint,
    created_at timestamptz NOT NULL DEFAULT now(),
    expires_at timestamptz NOT NULL,
    public_id  uuid        NOT NULL DEFAULT gen_random_uuid(),
    -- The maker's reminder of whom it is for.
    name       text        NOT NULL
);
COMMENT ON TABLE invitations IS 'distributed by hash';

-- An open report, with its own copy of what the reporter saw. Closing it deletes it.
CREATE TABLE reports (
    public_id  uuid PRIMARY KEY,
    created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    -- Null, with no reason, once the reporter's account is deleted.
    reporter   bigint,
    reason     text        NOT NULL,
    -- The public id of the object, which may be gone.
    object     uuid        NOT NULL,
    type       smallint    NOT NULL CHECK (type BETWEEN 0 AND 7),
    written_at timestamptz NOT NULL,
    author     bigint      NOT NULL,
    -- Set where someone else owns it, as with a wall post or a tag.
    owner      bigint,
    -- Set on a copy, whose body is the original's and whose note is the sharer's.
    original_author bigint,
    -- The public id of a copy's original, which can outlast the copy.
    original   uuid,
    body       text        NOT NULL,
    note       text        NOT NULL
);
COMMENT ON TABLE reports IS 'distributed by public_id';
CREATE INDEX reports_by_age ON reports (created_at, public_id);
CREATE INDEX reports_by_reporter ON reports (reporter);

-- A report's own copies of the files that the reporter saw, as in media.
CREATE TABLE report_files (
    report          uuid     NOT NULL REFERENCES reports ON DELETE CASCADE,
    bytes           bigint   NOT NULL,
    thumbnail_bytes bigint   NOT NULL,
    width           integer  NOT NULL,
    height          integer  NOT NULL,
    position        smallint NOT NULL,
    content_type    text     NOT NULL,
    thumbnail_type  text     NOT NULL,
    alt             text     NOT NULL,
    PRIMARY KEY (report, position)
);
COMMENT ON TABLE report_files IS 'distributed by report';

CREATE TABLE report_chunks (
    report    uuid     NOT NULL,
    number    integer  NOT NULL,
    position  smallint NOT NULL,
    thumbnail boolean  NOT NULL,
    data      bytea    NOT NULL,
    PRIMARY KEY (report, position, thumbnail, number),
    FOREIGN KEY (report, position) REFERENCES report_files ON DELETE CASCADE
);
COMMENT ON TABLE report_chunks IS 'distributed by report';
ALTER TABLE report_chunks ALTER data SET STORAGE EXTERNAL;
