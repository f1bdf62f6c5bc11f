package password

import "testing"

// FuzzParse holds that no stored text gives a cost on which argon2 panics.
func FuzzParse(f *testing.F) {
	f.Add(prefix + "m=19456,t=2,p=1$c2FsdA$c2FsdA")
	f.Fuzz(func(t *testing.T, hash string) {
		if c, _, _, err := parse(hash); err == nil && (c.passes == 0 || c.lanes == 0) {
			t.Errorf("%q gave %+v", hash, c)
		}
	})
}
