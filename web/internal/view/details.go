package view

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// longestPage is the most that osn lists at once, outside a thread.
const longestPage = 100

// Details is what hangs just below a post or a comment, as far as the viewer sees it.
type Details struct {
	// Comments counts the direct answers.
	Comments int
	Likes    Likes
	Tagged   People
	Places   []string
	Controls Controls
}

func loadDetails(ctx context.Context, snap *osn.Snapshot, parents []osn.Object) ([]Details, error) {
	below := map[labels.Type][]osn.List[osn.Object]{}
	for t, first := range map[labels.Type]int{
		labels.Comment: 0, labels.Like: namedLikers, labels.Tag: longestPage, labels.Location: longestPage,
	} {
		lists, err := snap.Dependents(ctx, parents, t, osn.Page{First: first, Count: true})
		if err != nil {
			return nil, err
		}
		below[t] = lists
	}
	people, err := ownersOfLists(ctx, snap, slices.Concat(below[labels.Like], below[labels.Tag]))
	if err != nil {
		return nil, err
	}
	options, err := snap.Options(ctx, parents)
	if err != nil {
		return nil, err
	}
	likers, tagged := people[:len(parents)], people[len(parents):]

	details := make([]Details, len(parents))
	for i, parent := range parents {
		mine, err := ownLike(ctx, snap, parent, below[labels.Like][i])
		if err != nil {
			return nil, err
		}
		details[i] = Details{
			Comments: below[labels.Comment][i].Total,
			Likes:    Likes{People: likers[i], Of: parent.ID, Mine: mine, Frozen: !options[i].Respond},
			Tagged:   tagged[i],
			Controls: controlsOf(parent, options[i]),
		}
		for _, location := range below[labels.Location][i].Items {
			details[i].Places = append(details[i].Places, PlaceName(location.Place))
		}
	}
	return details, nil
}

// ownersOfLists names the owners of each list's items. The lists must have been counted.
func ownersOfLists(ctx context.Context, snap *osn.Snapshot, lists []osn.List[osn.Object]) ([]People, error) {
	all, err := owners(ctx, snap, items(lists))
	if err != nil {
		return nil, err
	}
	people := make([]People, len(lists))
	for i, list := range lists {
		n := len(list.Items)
		people[i], all = People{Named: all[:n], Others: list.Total - n}, all[n:]
	}
	return people, nil
}

// PlaceName gives coordinates only for a place that has no name. A viewer may be left with neither.
func PlaceName(p *osn.Place) string {
	return cmp.Or(namesOf(p), coordinatesOf(p), "An undisclosed place")
}

// ExactPlace gives all that the viewer knows of a place.
func ExactPlace(p *osn.Place) string {
	if names, coordinates := namesOf(p), coordinatesOf(p); names != "" && coordinates != "" {
		return names + " (" + coordinates + ")"
	}
	return PlaceName(p)
}

func namesOf(p *osn.Place) string {
	return strings.Join(slices.DeleteFunc([]string{p.Venue, p.City, p.Country}, func(name string) bool { return name == "" }), ", ")
}

func coordinatesOf(p *osn.Place) string {
	if p.Latitude == nil || p.Longitude == nil {
		return ""
	}
	return fmt.Sprintf("%.4f,\u00a0%.4f", *p.Latitude, *p.Longitude)
}
