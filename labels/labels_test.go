package labels_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/labels"
)

func ExampleFCL_Dominates() {
	colleagues, family, university := labels.Group(1), labels.Group(2), labels.Group(3)
	photo := labels.OSL{Level: labels.Low, Type: labels.Photo, Groups: colleagues | family}
	javier := labels.FCL{Level: labels.High, Types: labels.TypesOf(labels.Photo, labels.Text), Groups: colleagues | university}
	mina := labels.FCL{Level: labels.VeryLow, Types: labels.TypesOf(labels.Text), Groups: university}

	fmt.Println(javier.Dominates(photo), mina.Dominates(photo))
	// Output: true false
}

func TestDominanceNeedsLevelTypeAndGroup(t *testing.T) {
	last := labels.Group(labels.MaxGroups - 1)
	object := labels.OSL{Level: labels.Medium, Type: labels.Location, Groups: last | labels.Group(1)}
	for name, c := range map[string]struct {
		clearance labels.FCL
		want      bool
	}{
		"equal level":     {labels.FCL{Level: labels.Medium, Types: labels.AllTypes, Groups: last}, true},
		"lower level":     {labels.FCL{Level: labels.Low, Types: labels.AllTypes, Groups: last}, false},
		"other types":     {labels.FCL{Level: labels.High, Types: labels.TypesOf(labels.Text, labels.Tag), Groups: last}, false},
		"no common group": {labels.FCL{Level: labels.High, Types: labels.AllTypes, Groups: labels.Friends}, false},
		"zero":            {labels.FCL{}, false},
	} {
		if got := c.clearance.Dominates(object); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestPublicLabelsHaveExactlyFriends(t *testing.T) {
	for label, want := range map[labels.OSL]bool{
		labels.Public(labels.Like): true,
		{Level: labels.VeryLow}:    true,
		{}:                         false,
		{Groups: labels.Friends | labels.Group(1)}: false,
		{Level: labels.VeryHigh + 1}:               false,
		{Level: labels.Low, Type: 8}:               false,
	} {
		if label.Valid() != want {
			t.Errorf("%+v: Valid() = %v", label, !want)
		}
	}
}

func TestNamesRoundTrip(t *testing.T) {
	for level := labels.Unclassified; level.Valid(); level++ {
		if got, err := labels.ParseLevel(strings.ToLower(level.String())); got != level || err != nil {
			t.Errorf("%v came back as %v, %v", level, got, err)
		}
	}
	all := slices.Collect(labels.AllTypes.All())
	if len(all) != 8 {
		t.Fatalf("AllTypes holds %v", all)
	}
	for _, typ := range all {
		if got, err := labels.ParseType(strings.ReplaceAll(typ.String(), "_", "-")); got != typ || err != nil {
			t.Errorf("%v came back as %v, %v", typ, got, err)
		}
	}
}

func TestAnUnknownLevelIsNamedAndIsNotPublic(t *testing.T) {
	level, err := labels.ParseLevel("secret")
	if level.Valid() || err == nil || !strings.Contains(err.Error(), `"secret"`) || !strings.Contains(err.Error(), "VERY_HIGH") {
		t.Errorf("got %v, %v", level, err)
	}
}
