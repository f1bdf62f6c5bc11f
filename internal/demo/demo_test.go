package demo_test

import (
	"slices"
	"testing"

	"github.com/lamplight/lamplight/internal/demo"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
)

func TestMain(m *testing.M) { testdb.Main(m) }

// What the cast's roles promise a visitor is what they find.
func TestEachRoleIsTrue(t *testing.T) {
	ctx := t.Context()
	site, err := osn.New(testdb.New(t)).Demo(ctx, func(s *osn.Service) error { return demo.Fill(ctx, s) })
	if err != nil {
		t.Fatal(err)
	}
	for handle, want := range map[string][]string{
		"walt":   {"FRIEND_POST", "copy", "PHOTO"},
		"javier": {"FRIEND_POST", "copy", "PHOTO"},
		"lina":   {"FRIEND_POST", "copy", "PHOTO"},
		"dima":   {"PHOTO"},
		"bob":    {"copy"},
		"mina":   nil,
		"aliah":  nil,
	} {
		v, err := site.ActAs(ctx, handle)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		err = site.Read(ctx, v, func(snap *osn.Snapshot) error {
			found, err := snap.Search(ctx, "graduation", osn.Page{First: 10})
			for _, o := range found.Items {
				got = append(got, map[bool]string{true: "copy", false: o.Type.String()}[o.IsCopy])
			}
			return err
		})
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s finds %v, %v; want %v", handle, got, err, want)
		}
	}
	if _, err := site.SignIn(ctx, "mina", demo.Password); err != nil {
		t.Error(err)
	}
}
