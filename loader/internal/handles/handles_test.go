package handles

import (
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/osn"
)

var firstChoices = map[string]string{
	"18": "u18", "0": "u0", "ada": "ada", "Zoë  Ng": "Zoe_Ng", "@ada.b-c": "ada.b-c", "ada@example.org": "ada_example.org",
	"A": "u_A", "7b": "7b", "U": "u_U", "unit": "unit",
	// These end in the first four bytes of the id's SHA-256.
	"u18": "u18-", "-u7": "u7-", "東京": "u-", strings.Repeat("9", 64): strings.Repeat("9", 64), strings.Repeat("x", 65): strings.Repeat("x", 55) + "-",
}

func TestFirstChoices(t *testing.T) {
	t.Parallel()
	for id, want := range firstChoices {
		got := Choices(id)[0]
		if strings.HasSuffix(want, "-") {
			got = got[:len(got)-8]
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", id, got, want)
		}
	}
	// Sites hold these handles and digests, so they must never change.
	if got, want := Choices("abc"), []string{"abc", "abc-ba7816bf", "abc-ba7816bf8f01cfea414140de5dae2223"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// Any id makes an account that a person could have made, and only a number gets
// the handle of a number.
func FuzzChoices(f *testing.F) {
	for id := range firstChoices {
		f.Add(id)
	}
	f.Add(" \x00\xff" + strings.Repeat("é ", 200))
	f.Fuzz(func(t *testing.T, id string) {
		for _, handle := range Choices(id) {
			if err := (osn.NewMember{Handle: handle, Name: Name(id, handle)}).Check(); err != nil {
				t.Errorf("%q: %v", id, err)
			}
			if number, ok := strings.CutPrefix(strings.ToLower(handle), "u"); ok && IsNumber(number) && number != id {
				t.Errorf("%q gets %s", id, handle)
			}
		}
	})
}
