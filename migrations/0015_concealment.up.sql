-- The links that an app may not learn. Bits 0 to 3 are comment-author, like-author,
-- location-owner and tag-person.

ALTER TABLE grants ADD COLUMN concealed smallint NOT NULL DEFAULT 0;

-- Those for which an operation was refused.
ALTER TABLE app_requests ADD COLUMN links smallint NOT NULL DEFAULT 0;
