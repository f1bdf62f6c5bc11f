-- The fixed items of a snapshot collection, once one has been taken.

CREATE TABLE collection_snapshots (
    owner      bigint      NOT NULL,
    collection uuid        NOT NULL,
    taken_at   timestamptz NOT NULL,
    -- As the Go package enforcement/collection encodes a snapshot. It holds keys, and no text.
    items      bytea       NOT NULL,
    PRIMARY KEY (owner, collection),
    FOREIGN KEY (owner, collection) REFERENCES collections ON DELETE CASCADE
);
COMMENT ON TABLE collection_snapshots IS 'distributed by owner';
