-- Photos and videos. A file is in one of three states: an upload, which expires;
-- part of a post; or, with neither, a profile picture, whose label is the profile
-- field PICTURE. A copy of a post has no rows here.
CREATE TABLE media (
    -- The id that clients see.
    id              uuid     NOT NULL,
    -- The uploader, until the file moves to a friend's wall with its post.
    wall            bigint   NOT NULL REFERENCES users ON DELETE CASCADE,
    uploader        bigint   NOT NULL,
    post            bigint,
    expires_at      timestamptz,
    bytes           bigint   NOT NULL,
    thumbnail_bytes bigint   NOT NULL,
    width           integer  NOT NULL,
    height          integer  NOT NULL,
    -- Its place among the post's files, from 0.
    position        smallint NOT NULL DEFAULT 0,
    -- The app that uploaded it. All zeros if the member did.
    app             uuid     NOT NULL,
    content_type    text     NOT NULL,
    thumbnail_type  text     NOT NULL,
    alt             text     NOT NULL,
    PRIMARY KEY (id, wall),
    FOREIGN KEY (post, wall) REFERENCES objects (id, wall) ON DELETE CASCADE,
    CHECK (post IS NULL OR expires_at IS NULL)
);
COMMENT ON TABLE media IS 'distributed by wall';
CREATE INDEX media_by_wall ON media (wall, post);
CREATE INDEX media_by_post ON media (post) WHERE post IS NOT NULL;
CREATE INDEX uploads_by_expiry ON media (expires_at) WHERE expires_at IS NOT NULL;
CREATE UNIQUE INDEX one_picture ON media (wall) WHERE post IS NULL AND expires_at IS NULL;

-- The content of a file and of its thumbnail. All chunks but the last have one size.
CREATE TABLE media_chunks (
    media     uuid    NOT NULL,
    wall      bigint  NOT NULL,
    number    integer NOT NULL,
    thumbnail boolean NOT NULL,
    data      bytea   NOT NULL,
    PRIMARY KEY (media, wall, thumbnail, number),
    FOREIGN KEY (media, wall) REFERENCES media (id, wall) ON DELETE CASCADE
);
COMMENT ON TABLE media_chunks IS 'distributed by wall';
-- It is compressed already.
ALTER TABLE media_chunks ALTER data SET STORAGE EXTERNAL;
