-- What finds the locations of a member's friends, newest first.

ALTER TABLE places
    -- The owner of the location, who under a comment need not be the wall's.
    ADD COLUMN owner       bigint,
    -- Never shown. It orders locations of the same time, and stands for one in a cursor.
    ADD COLUMN secret      uuid NOT NULL DEFAULT gen_random_uuid(),
    -- Digests of the names without case or accents, by the Go package internal/rows.
    -- They only narrow a search, and a null one, as on an older row, matches any.
    ADD COLUMN country_key integer,
    ADD COLUMN city_key    integer,
    ADD COLUMN venue_key   integer;

UPDATE places SET owner = o.owner FROM objects o WHERE o.id = places.object_id AND o.wall = places.wall;
ALTER TABLE places ALTER owner SET NOT NULL;

-- Only a query that names an owner implies the condition. Without it, a plan made
-- while the table is tiny might find one object's place by going through this index.
CREATE INDEX places_by_owner ON places (owner, at, object_id) INCLUDE (wall, country_key, city_key, venue_key)
    WHERE owner IS NOT NULL;
