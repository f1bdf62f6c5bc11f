package password_test

import (
	"strings"
	"testing"

	"github.com/lamplight/lamplight/osn/internal/password"
)

func TestOnlyThePasswordMatchesItsHash(t *testing.T) {
	hash, err := password.Hash(t.Context(), "café au lait")
	if err != nil || !strings.HasPrefix(hash, "$argon2id$v=19$m=19456,t=2,p=1$") {
		t.Fatalf("got %q, %v", hash, err)
	}
	if again, _ := password.Hash(t.Context(), "café au lait"); again == hash {
		t.Error("two hashes have the same salt")
	}
	for try, want := range map[string]bool{"café au lait": true, "cafe\u0301 au lait": true, "cafe au lait": false, "": false} {
		if got, err := password.Matches(t.Context(), hash, try); got != want || err != nil {
			t.Errorf("%q: got %v, %v", try, got, err)
		}
	}
}

func TestAMissingOrDamagedHashMatchesNothing(t *testing.T) {
	for _, hash := range []string{"", "plain", "$argon2id$v=19$m=8,t=0,p=1$c2FsdA$c2FsdA", "$argon2id$v=19$m=8,t=1,p=1$c2FsdA$"} {
		if got, _ := password.Matches(t.Context(), hash, ""); got {
			t.Errorf("%q matched", hash)
		}
	}
}
