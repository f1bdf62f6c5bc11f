package main

import (
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/lamplight/lamplight/loader"
)

// describeLoad gives the totals, and then each reason that they differ from the
// files' lines.
func describeLoad(s loader.Summary) string {
	p := message.NewPrinter(language.English)
	var text strings.Builder
	total := func(what string, found, added int) {
		text.WriteString(p.Sprintf("%-13s %d (%d new)\n", what+":", found, added))
	}
	count := func(what string, count int) {
		if count > 0 {
			text.WriteString(p.Sprintf("%-13s %d\n", what+":", count))
		}
	}
	total("Users", s.Users, s.NewUsers)
	total("Friendships", s.Friendships, s.NewFriendships)
	count("  left out because of a block", s.BlockedPairs)
	count("  left out because an account was deleted", s.DeletedPairs)
	count("Edges read", s.Edges)
	count("  the reverse of another edge", s.ReversedEdges)
	count("  a repeat of another edge", s.DuplicateEdges)
	count("  in one direction only", s.OneWayEdges)
	count("  from a node to itself", s.SelfLoops)
	count("Header, comment and blank lines skipped", s.SkippedLines)
	count("Extra columns ignored", s.IgnoredColumns)
	if profiles := s.Profiles; profiles.Lines > 0 {
		count("Profiles", profiles.Users)
		count("  further rows for the same user, left out", profiles.Duplicates)
		count("  header, comment and blank lines skipped", profiles.SkippedLines)
		count("  columns ignored", profiles.IgnoredColumns)
		total("Fields", profiles.Fields, profiles.NewFields)
	}
	if circles := s.Circles; circles.Lines > 0 {
		total("Groups", circles.Groups, circles.NewGroups)
		count("  comment and blank lines skipped", circles.SkippedLines)
		total("Memberships", circles.Memberships, circles.NewMemberships)
		count("  not the owner's friend, left out", circles.Strangers)
		count("  repeats ignored", circles.Duplicates)
	}
	return text.String()
}
