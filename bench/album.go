package bench

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/bench/internal/report"
	"github.com/lamplight/lamplight/bench/internal/world"
	"github.com/lamplight/lamplight/osn"
)

const albumPage = 20

// gallery is the first page of an album, and its length.
type gallery struct {
	photos []uuid.UUID
	total  int
}

func measureAlbums(ctx context.Context, s *session, out *report.Experiment) error {
	each := cmp.Or(s.Photos, s.sizes.photos)
	site, networks, err := s.lab.Albums(ctx, s.site, s.sizes.peers, each)
	if err != nil {
		return err
	}
	sc := scenario{key: "album", what: "the album", figure: report.Figure{Name: "album", Title: "Reading the photo album", X: "peers", Unit: "ms"}}
	read := func(a world.Album) (gallery, error) { return readAlbum(ctx, site.Service, a) }
	for _, n := range networks {
		public, known := []world.Album{n.Albums[world.Public]}, []world.Album{n.Albums[world.Known]}
		sc.cases = append(sc.cases, scenarioCase{n.Peers, n.Photos, [...]side{
			timed(public, func(a world.Album) (gallery, error) { return fetchAlbum(ctx, site, a) }, checkGallery),
			timed(public, read, checkGallery), timed(known, read, checkGallery),
		}})
	}
	if err := s.compareConditions(ctx, sc, out); err != nil {
		return err
	}
	large := networks[len(networks)-1]
	out.Note("Each network is two friends of the graph, Alice and Bob, with all their friends. The largest has %d peers with %d photos each and %d tags, "+
		"and its album holds %d. The paper has 1,000 photos each.", large.Peers, each, large.Tags, len(large.Albums[world.Known].Photos))
	out.Note("A guest reads the first %d and the total. The guest and Sue, the owner, are friends of every peer, so the album is the same under each policy. "+
		"The facts that growth is counted in are the photos.", albumPage)
	out.Note("With no access control, the same evaluator fetches the same rows, but is handed its rules and decides nothing.")
	if len(networks) == 1 {
		out.Omit("the graph has no neighbourhoods of different sizes, to show growth")
		return nil
	}
	return countAlbumTrips(ctx, site, networks[0], large, out)
}

func countAlbumTrips(ctx context.Context, site *world.Site, small, large world.Network, out *report.Experiment) error {
	var trips [2]int
	for i, n := range []world.Network{small, large} {
		var err error
		trips[i], err = site.RoundTrips(ctx, func(service *osn.Service) error {
			_, err := readAlbum(ctx, service, n.Albums[world.Known])
			return err
		})
		if err != nil {
			return err
		}
	}
	out.Ratios = append(out.Ratios, report.Ratio{
		Key: "albumTripsLargeVsSmall", Value: float64(trips[1]) / float64(trips[0]), Goal: 1,
		What: report.Sprintf("its %d round trips with %d peers, over the %d with %d", trips[1], large.Peers, trips[0], small.Peers),
	})
	return nil
}

func readAlbum(ctx context.Context, service *osn.Service, a world.Album) (g gallery, err error) {
	err = service.Read(ctx, a.Guest.Viewer, func(snap *osn.Snapshot) error {
		album, err := snap.Collection(ctx, a.ID)
		if err != nil {
			return err
		}
		items, err := snap.CollectionItems(ctx, []osn.Collection{album}, osn.Page{First: albumPage, Count: true})
		if err != nil {
			return err
		}
		g = gallery{total: items[0].Total}
		for _, photo := range items[0].Items {
			g.photos = append(g.photos, photo.ID)
		}
		return nil
	})
	return g, err
}

func checkGallery(a world.Album, g gallery) error {
	if g.total != len(a.Photos) || !slices.Equal(g.photos, a.Photos[:min(len(a.Photos), albumPage)]) {
		return fmt.Errorf("a page of %d of %d photos is not the newest of the %d that show both", len(g.photos), g.total, len(a.Photos))
	}
	return nil
}
