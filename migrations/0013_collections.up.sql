-- Albums that fill themselves. Their items are derived for each reader, and not stored.

CREATE TABLE collections (
    owner        bigint      NOT NULL REFERENCES users ON DELETE CASCADE,
    id           uuid        NOT NULL,
    created_at   timestamptz NOT NULL DEFAULT now(),
    -- Who may read it: a TEXT label.
    groups       bigint      NOT NULL,
    level        smallint    NOT NULL CHECK (level BETWEEN 0 AND 5),
    -- Whether its items are fixed when a snapshot is taken.
    snapshot     boolean     NOT NULL,
    -- The friends and groups that hold WRITE or GRANT, and those of them that hold GRANT.
    writers      bigint[]    NOT NULL DEFAULT '{}',
    granters     bigint[]    NOT NULL DEFAULT '{}',
    write_groups bigint      NOT NULL DEFAULT 0,
    grant_groups bigint      NOT NULL DEFAULT 0,
    name         text        NOT NULL,
    -- The name without case.
    folded       text        NOT NULL,
    PRIMARY KEY (owner, id),
    UNIQUE (owner, folded),
    CHECK (granters <@ writers AND grant_groups & ~write_groups = 0 AND owner <> ALL (writers))
);
COMMENT ON TABLE collections IS 'distributed by owner';
CREATE INDEX collections_by_id ON collections (id);

-- A rule is added only while its author and the collection's owner are locked.
-- It outlasts its author's right, and runs only while they have one.
CREATE TABLE collection_rules (
    owner      bigint      NOT NULL,
    collection uuid        NOT NULL,
    id         uuid        NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    author     bigint      NOT NULL,
    -- The groups of the author's that the rule names, less those deleted since.
    groups     bigint      NOT NULL,
    -- What it derives: 1 for posts, 2 for people, or 0 where the rule does not say.
    holds      smallint    NOT NULL CHECK (holds BETWEEN 0 AND 2),
    -- As the Go package enforcement/collection encodes it: JSON, with keys for people
    -- and posts, and bits for groups.
    text       text        NOT NULL,
    PRIMARY KEY (owner, collection, id),
    FOREIGN KEY (owner, collection) REFERENCES collections ON DELETE CASCADE
);
COMMENT ON TABLE collection_rules IS 'distributed by owner';
CREATE INDEX collection_rules_by_id ON collection_rules (id);
CREATE INDEX collection_rules_by_author ON collection_rules (author);
