package rows

import (
	"hash/crc32"

	"github.com/lamplight/lamplight/internal/words"
)

// NameKey is the digest of a place's name that the table places is searched by.
// Names that are alike to [words.Plain] have the same, and so may others.
func NameKey(name string) int32 { return int32(crc32.ChecksumIEEE([]byte(words.Plain(name))) >> 1) }
