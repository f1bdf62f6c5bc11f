-- What members are told of. A row is only a pointer: whether it shows is decided
-- each time that it is read.
CREATE TABLE notifications (
    recipient  bigint      NOT NULL REFERENCES users ON DELETE CASCADE,
    created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    public_id  uuid        NOT NULL DEFAULT gen_random_uuid(),
    -- Who did it. Null on a notice from the site.
    actor      bigint,
    -- The public id of what they made, if anything.
    object     uuid,
    unread     boolean     NOT NULL DEFAULT true,
    -- As the API names it.
    kind       text        NOT NULL,
    PRIMARY KEY (recipient, created_at, public_id)
);
COMMENT ON TABLE notifications IS 'distributed by recipient';
CREATE INDEX unread_notifications ON notifications (recipient, created_at, public_id) WHERE unread;
CREATE INDEX notifications_by_object ON notifications (object) WHERE object IS NOT NULL;

-- Forms that have made an object, so that sending one again makes no second.
CREATE TABLE submissions (
    member     bigint      NOT NULL REFERENCES users ON DELETE CASCADE,
    -- The SHA-256 of the form's key and content.
    hash       bytea       NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    object     uuid        NOT NULL,
    PRIMARY KEY (member, hash)
);
COMMENT ON TABLE submissions IS 'distributed by member';
