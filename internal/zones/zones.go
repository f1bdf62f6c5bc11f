// Package zones finds time zones by name, on a machine with or without zone files.
package zones

import (
	_ "embed"
	"regexp"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // for a machine that has none
)

// names holds the zones of the IANA database's zone.tab, which is in the public domain.
//
//go:embed names.txt
var names string

// Names lists the zones to choose from: UTC, and then by region and town.
func Names() []string { return strings.Fields(names) }

// wellFormed leaves out what is a file of this machine's and no zone, such as "localtime".
var wellFormed = regexp.MustCompile(`^[A-Z][A-Za-z0-9_+-]{1,15}(/[A-Z][A-Za-z0-9_+-]{1,30}){0,2}$`)

// found keeps each zone that has been loaded, since loading reads a file.
var found = struct {
	sync.RWMutex
	byName map[string]*time.Location
}{byName: map[string]*time.Location{}}

// Find returns the zone with this name. It also knows the older names that browsers
// report. For any other name it returns UTC and false.
func Find(name string) (*time.Location, bool) {
	found.RLock()
	zone := found.byName[name]
	found.RUnlock()
	if zone != nil {
		return zone, true
	}
	// "Local" would differ from server to server, and "Factory" stands for no zone yet.
	if !wellFormed.MatchString(name) || name == "Local" || name == "Factory" {
		return time.UTC, false
	}
	zone, err := time.LoadLocation(name)
	if err != nil {
		return time.UTC, false
	}
	found.Lock()
	defer found.Unlock()
	found.byName[name] = zone
	return zone, true
}
