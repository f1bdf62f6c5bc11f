package zones_test

import (
	"testing"
	"time"

	"github.com/lamplight/lamplight/internal/zones"
)

func TestFind(t *testing.T) {
	for _, name := range append(zones.Names(), "Asia/Calcutta", "Etc/GMT+5", "US/Eastern", "CET", "GMT") {
		if zone, ok := zones.Find(name); !ok || zone.String() != name {
			t.Errorf("%s gives %v, %v", name, zone, ok)
		}
	}
	for _, name := range []string{"", "Local", "Factory", "SECURITY", "localtime", "Europe", "Europe/Atlantis", "America/Argentina", "Europe/../UTC", "Europe/Rome\x00"} {
		if zone, ok := zones.Find(name); ok || zone != time.UTC {
			t.Errorf("%q gives %v, %v", name, zone, ok)
		}
	}
}
