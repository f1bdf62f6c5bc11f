package place_test

import (
	"math"
	"net/url"
	"testing"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/place"
)

// FuzzForm covers the audience's picker too, which is a part of this form.
func FuzzForm(f *testing.F) {
	f.Add("place-town=Varese&place-audience=group:Family&place-venue=Home&place-latitude=1&place-longitude=2")
	f.Add("place-precision=exact&place-latitude=45,82&place-longitude=NaN&place-audience=friends")
	f.Add("place-town=Varese&place-audience=custom&place-level=HIGH&place-group=Family")
	f.Add("place-town=Varese&place-audience=friends&place-when=2026-03-02T10:30")
	f.Fuzz(func(t *testing.T, body string) {
		sent, _ := url.ParseQuery(body)
		p, _, err := place.ReadForm(sent).Chosen()
		switch {
		case err != nil:
			if osn.Describe(err).Code == osn.Internal {
				t.Errorf("no advice for %q: %v", body, err)
			}
		case p.Latitude != nil && !(math.Abs(*p.Latitude) <= 90 && math.Abs(*p.Longitude) <= 180):
			t.Errorf("%q is at %v, %v", body, *p.Latitude, *p.Longitude)
		case (p.Latitude != nil || p.Venue != "") && !place.ReadForm(sent).Exact:
			t.Errorf("%q tells more than the town: %+v", body, p)
		}
	})
}
