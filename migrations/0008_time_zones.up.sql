-- The IANA name of the zone in which a member reads times. Empty until they choose one.
ALTER TABLE users ADD COLUMN time_zone text NOT NULL DEFAULT '';
