-- Anyone can sign in to the demo, so what its accounts are given there works only there.
ALTER TABLE credentials ADD COLUMN demo boolean NOT NULL DEFAULT false;
ALTER TABLE invitations ADD COLUMN demo boolean NOT NULL DEFAULT false;

-- A demo asks at each request whether the site has got a real account.
CREATE INDEX real_accounts ON users (id) WHERE origin = 'made';
