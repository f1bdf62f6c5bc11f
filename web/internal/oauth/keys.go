package oauth

import (
	"context"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"encoding/base64"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/go-jose/go-jose/v4"

	"github.com/lamplight/lamplight/osn"
)

// algorithm is the one that every OpenID Connect client must know.
const algorithm = jose.RS256

// keyring holds the site's signing key, which is read or made when first needed.
type keyring struct {
	service *osn.Service
	key     atomic.Pointer[jose.JSONWebKey]
	// generating has callers who find no key share one attempt to make it.
	generating sync.Mutex
	generated  string
}

func (k *keyring) get(ctx context.Context) (*jose.JSONWebKey, error) {
	if key := k.key.Load(); key != nil {
		return key, nil
	}
	stored, err := k.service.SigningKey(ctx, k.generate)
	if err != nil {
		return nil, err
	}
	key := new(jose.JSONWebKey)
	if err := key.UnmarshalJSON([]byte(stored)); err != nil {
		return nil, fmt.Errorf("read the signing key: %w", err)
	}
	k.key.Store(key)
	return key, nil
}

func (k *keyring) generate() (key string, err error) {
	k.generating.Lock()
	defer k.generating.Unlock()
	if k.generated == "" {
		k.generated, err = newKey()
	}
	return k.generated, err
}

// newKey returns a private JSON Web Key, named by its thumbprint.
func newKey() (string, error) {
	private, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		return "", err
	}
	key := jose.JSONWebKey{Key: private, Algorithm: string(algorithm), Use: "sig"}
	thumbprint, err := key.Thumbprint(crypto.SHA256)
	if err != nil {
		return "", err
	}
	key.KeyID = base64.RawURLEncoding.EncodeToString(thumbprint)
	text, err := key.MarshalJSON()
	return string(text), err
}
