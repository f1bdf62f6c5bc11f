package osn

import "testing"

func FuzzChainSecret(f *testing.F) {
	key := []byte("key")
	f.Add(chainSecret{"ABC", 3}.sealed(key))
	f.Fuzz(func(t *testing.T, text string) {
		if c := parseChainSecret(text); parseChainSecret(c.sealed(key)) != c {
			t.Errorf("%+v does not come back from %q", c, c.sealed(key))
		}
	})
}
