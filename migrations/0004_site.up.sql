-- What holds for the whole site, by name. "address" is where members reach it.
CREATE TABLE site (
    name  text PRIMARY KEY,
    value text NOT NULL
);
COMMENT ON TABLE site IS 'distributed by name';
