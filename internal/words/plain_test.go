package words

import (
	"math/rand/v2"
	"testing"
)

func TestTheTableFoldsAsUnicodeDoes(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 0))
	for range 20_000 {
		runes := make([]rune, 4)
		for i := range runes {
			runes[i] = dice.Int32N(int32(len(plainRunes())) + 16)
		}
		if text := string(runes); bare(text) != fold(text) {
			t.Fatalf("%+q gives %+q, want %+q", text, bare(text), fold(text))
		}
	}
}
