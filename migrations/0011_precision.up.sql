-- How exactly each member's locations are seen. A level is 0 (NONE) to 4 (EXACT), as
-- in the Go package enforcement/precision.

-- A member without a row has the default that everyone starts with.
CREATE TABLE precision_defaults (
    owner bigint PRIMARY KEY REFERENCES users ON DELETE CASCADE,
    level smallint NOT NULL CHECK (level BETWEEN 0 AND 4)
);
COMMENT ON TABLE precision_defaults IS 'distributed by owner';

-- A delegated rule is stored with its whole chain, under the owner of the locations.
-- It is added or changed only while everyone on that chain is locked, and is deleted
-- by whichever change breaks a link.
CREATE TABLE precision_rules (
    owner         bigint      NOT NULL REFERENCES users ON DELETE CASCADE,
    id            uuid        NOT NULL,
    created_at    timestamptz NOT NULL DEFAULT now(),
    -- The owner, or whoever passed it on.
    maker         bigint      NOT NULL,
    -- Whom it is for: a member, the bit of one of the owner's groups, or an app.
    licensee      bigint      NOT NULL DEFAULT 0,
    groups        bigint      NOT NULL DEFAULT 0,
    app           uuid,
    -- The access token.
    level         smallint    NOT NULL CHECK (level BETWEEN 0 AND 4),
    named         boolean     NOT NULL,
    delegable     boolean     NOT NULL DEFAULT false,
    -- The condition. Bit 0 of days is Sunday. Zeros and empty texts ask for nothing.
    days          smallint    NOT NULL DEFAULT 0 CHECK (days BETWEEN 0 AND 127),
    from_minute   smallint    NOT NULL DEFAULT 0 CHECK (from_minute BETWEEN 0 AND 1439),
    until_minute  smallint    NOT NULL DEFAULT 0 CHECK (until_minute BETWEEN 0 AND 1439),
    time_zone     text        NOT NULL DEFAULT 'UTC',
    country       text        NOT NULL DEFAULT '',
    city          text        NOT NULL DEFAULT '',
    venue         text        NOT NULL DEFAULT '',
    -- On a delegated rule: the rule that it comes from, the chain from the owner's own
    -- rule down to that one, and the group that it is for, if any.
    source        uuid,
    sources       uuid[],
    source_groups bigint      NOT NULL DEFAULT 0,
    PRIMARY KEY (owner, id),
    FOREIGN KEY (owner, source) REFERENCES precision_rules ON DELETE CASCADE,
    CHECK (num_nonnulls(nullif(licensee, 0), nullif(groups, 0), app) = 1),
    CHECK ((source IS NULL) = (maker = owner) AND (source IS NULL OR licensee <> 0)),
    CHECK (source IS NOT DISTINCT FROM sources[cardinality(sources)]),
    CHECK (licensee <> owner AND licensee <> maker)
);
COMMENT ON TABLE precision_rules IS 'distributed by owner';

-- Others decide how many rules an owner has, so no read goes through all of them.
CREATE INDEX rules_by_id ON precision_rules (id);
CREATE INDEX rules_for_groups_and_apps ON precision_rules (owner) WHERE licensee = 0;
CREATE INDEX rules_by_maker ON precision_rules (maker);
CREATE INDEX rules_by_licensee ON precision_rules (licensee, owner) WHERE licensee <> 0;
CREATE INDEX rules_by_app ON precision_rules (app) WHERE app IS NOT NULL;
CREATE INDEX rules_by_source ON precision_rules (source, owner) WHERE source IS NOT NULL;
CREATE INDEX delegations_from_groups ON precision_rules (owner, maker, source_groups) WHERE source_groups <> 0;
-- Only the list of delegations says "sources IS NOT NULL". Were it "source", the
-- planner might find a rule's children by going through all of its owner's.
CREATE INDEX delegations_by_time ON precision_rules (owner, created_at, id) WHERE sources IS NOT NULL;
