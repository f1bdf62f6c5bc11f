package world

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn"
)

// Policy says who may read the facts in the WebdamLog paper's experiments.
type Policy int

// The policies.
const (
	// Public lets everyone read them.
	Public Policy = iota
	// Known lets those read them who are their peer's friends.
	Known
	policies
)

// The chances that a photo has a tag of Alice, or of Bob, and of each other peer.
const coupleChance, otherChance = 0.1, 0.01

// Album is the WebdamLog paper's photo album in one network. Sue owns it, and a guest reads
// it. Both are added as friends of every peer, so that it holds the same under each policy,
// and every fact is decided for two people.
type Album struct {
	ID    uuid.UUID
	Guest Member
	// Photos are those in which Alice and Bob are both tagged, newest first.
	Photos []uuid.UUID
	// Program has the same rules as the site, with the album first.
	Program []*collection.Definition

	// peers begin with Alice and Bob.
	peers []objects.UserID
	// owners has the owner of each of Photos.
	owners []objects.UserID
}

// Network is a neighbourhood of a graph with its photos and tags, once under each policy.
type Network struct {
	Peers, Photos, Tags int
	Albums              [policies]Album
}

// A photo's owner and those tagged in it are places among the peers.
type photo struct {
	owner  int
	tagged []int
}

// Albums copies neighbourhoods of about these rising sizes from a graph to a site of their
// own, where their labels are the experiment's to set. Each peer there has so many photos.
func (l *Lab) Albums(ctx context.Context, graph *Site, sizes []int, photosEach int) (*Site, []Network, error) {
	found, err := graph.neighbourhoods(ctx, sizes)
	if err != nil {
		return nil, nil, err
	}
	site, err := l.Load(ctx, copies(found))
	if err != nil {
		return nil, nil, err
	}
	rows, _ := site.Pool.Query(ctx, `SELECT id FROM users ORDER BY substr(handle, 2)::int`)
	keys, err := pgx.CollectRows(rows, pgx.RowTo[objects.UserID])
	if err != nil {
		return nil, nil, err
	}
	networks, photos, node := make([]Network, len(found)), make([][]photo, len(found)), 0
	for i, n := range found {
		photos[i] = site.drawPhotos(n.size, photosEach)
		networks[i] = Network{Peers: n.size, Photos: len(photos[i])}
		for _, p := range photos[i] {
			networks[i].Tags += len(p.tagged)
		}
		for policy := range policies {
			if networks[i].Albums[policy], err = site.openAlbum(ctx, keys, node, n.size, policy); err != nil {
				return nil, nil, err
			}
			node += n.size + 2
		}
	}
	if err := site.writePhotos(ctx, networks, photos); err != nil {
		return nil, nil, fmt.Errorf("write the experiment's photos: %w", err)
	}
	return site, networks, nil
}

// copies returns the edge list of each neighbourhood under each policy. Sue and the guest follow its peers.
func copies(all []neighbourhood) *bytes.Buffer {
	var edges bytes.Buffer
	first := 0
	for _, n := range all {
		for range policies {
			for _, e := range n.edges {
				fmt.Fprintln(&edges, first+e[0], first+e[1])
			}
			for added := n.size; added < n.size+2; added++ {
				for other := range added {
					fmt.Fprintln(&edges, first+other, first+added)
				}
			}
			first += n.size + 2
		}
	}
	return &edges
}

// drawPhotos follows section 6 of the paper. The peers post in turns.
func (s *Site) drawPhotos(peers, each int) []photo {
	photos := make([]photo, peers*each)
	for i := range photos {
		photos[i].owner = i % peers
		for peer := range peers {
			if chance := s.dice.Float64(); chance < otherChance || peer < 2 && chance < coupleChance {
				photos[i].tagged = append(photos[i].tagged, peer)
			}
		}
	}
	return photos
}

// label is what a peer gives their photos, their tags and their friend list.
func (p Policy) label(kind labels.Type) labels.OSL {
	if p == Public {
		return labels.OSL{Level: labels.Unclassified, Type: kind, Groups: labels.Group(0)}
	}
	return labels.OSL{Level: labels.Low, Type: kind, Groups: labels.Group(0)}
}

// openAlbum gives Sue her two collections, in the copy that starts at the node first.
func (s *Site) openAlbum(ctx context.Context, keys []objects.UserID, first, peers int, policy Policy) (a Album, err error) {
	alice, bob, owner, level := first, first+1, first+peers, policy.label(labels.Text).Level
	a.peers = keys[first:owner]
	if _, err = s.Pool.Exec(ctx, `UPDATE users SET list_level = $1 WHERE id = ANY($2)`, int16(level), a.peers); err != nil {
		return a, err
	}
	sue, err := s.member(ctx, keys[owner])
	if err != nil {
		return a, err
	}
	for _, c := range []osn.NewCollection{
		{Name: "allFriends", Rules: []string{
			fmt.Sprintf(`allFriends@u%d($peer) :- friend@u%d($peer)`, owner, alice),
			fmt.Sprintf(`allFriends@u%d($peer) :- friend@u%d($peer)`, owner, bob),
		}},
		{Name: "album", Rules: []string{fmt.Sprintf(
			`album@u%d($photo) :- allFriends@u%[1]d($peer), photo@$peer($photo), tag@$peer($photo, u%d), tag@$peer($photo, u%d)`, owner, alice, bob),
		}},
	} {
		c.Audience = osn.Audience{Level: level, Groups: []string{osn.FriendsGroup}}
		made, err := s.Service.CreateCollection(ctx, sue.Viewer, c)
		if err != nil {
			return a, err
		}
		defined, err := define(sue.Key, c.Name, c.Rules, func(node int) objects.UserID { return keys[node] })
		if err != nil {
			return a, err
		}
		a.ID, a.Program = made.ID, slices.Insert(a.Program, 0, defined)
	}
	a.Guest, err = s.member(ctx, keys[owner+1])
	return a, err
}
