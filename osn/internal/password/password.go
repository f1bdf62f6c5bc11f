// Package password hashes and checks passwords with argon2id.
package password

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"runtime"
	"strings"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

// cost is argon2id's work factor. Each hash records its own, so the current one
// can be raised without losing old passwords.
type cost struct {
	memoryKiB, passes uint32
	lanes             uint8
}

var current = cost{memoryKiB: 19 * 1024, passes: 2, lanes: 1}

const (
	costFormat = "m=%d,t=%d,p=%d"
	prefix     = "$argon2id$v=19$"
	saltLength = 16
	keyLength  = 32
)

var (
	encoding     = base64.RawStdEncoding
	errMalformed = errors.New("a stored password hash is malformed")

	// slots bounds the memory that many sign-ins at once can take.
	slots = make(chan struct{}, min(runtime.GOMAXPROCS(0), 4))
)

// Hash returns a salted hash of password in the PHC string format.
func Hash(ctx context.Context, password string) (string, error) {
	salt := make([]byte, saltLength)
	_, _ = rand.Read(salt) // documented never to fail
	key, err := derive(ctx, password, salt, current)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf(prefix+costFormat+"$%s$%s", current.memoryKiB, current.passes, current.lanes,
		encoding.EncodeToString(salt), encoding.EncodeToString(key)), nil
}

// Matches reports whether hash was made from password. An empty hash matches
// nothing but takes as long, so that timing does not tell which accounts exist.
func Matches(ctx context.Context, hash, password string) (bool, error) {
	if hash == "" {
		_, err := Hash(ctx, password)
		return false, err
	}
	c, salt, want, err := parse(hash)
	if err != nil {
		return false, err
	}
	got, err := derive(ctx, password, salt, c)
	return err == nil && subtle.ConstantTimeCompare(got, want) == 1, err
}

func parse(hash string) (c cost, salt, key []byte, err error) {
	rest, ok := strings.CutPrefix(hash, prefix)
	parts := strings.Split(rest, "$")
	if !ok || len(parts) != 3 {
		return c, nil, nil, errMalformed
	}
	_, costErr := fmt.Sscanf(parts[0], costFormat, &c.memoryKiB, &c.passes, &c.lanes)
	salt, saltErr := encoding.DecodeString(parts[1])
	key, keyErr := encoding.DecodeString(parts[2])
	if errors.Join(costErr, saltErr, keyErr) != nil || c.passes == 0 || c.lanes == 0 {
		return c, nil, nil, errMalformed
	}
	return c, salt, key, nil
}

func derive(ctx context.Context, password string, salt []byte, c cost) ([]byte, error) {
	select {
	case slots <- struct{}{}:
		defer func() { <-slots }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	// Keyboards differ in how they compose accents.
	return argon2.IDKey([]byte(norm.NFKC.String(password)), salt, c.passes, c.memoryKiB, c.lanes, keyLength), nil
}
