package web

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/collections"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

// Each fills rows of two and of three.
const (
	collectionsAtAGlance = 6
	coversPerPage        = 12
	tilesPerPage         = 30
)

// mountCollections adds the pages on albums that fill themselves. What one holds for
// someone else rests on labels that are not the member's, so "view as" opens none.
func (p *Pages) mountCollections(get, post func(path string, h handler)) {
	get("/collections", p.members(p.showOwnCollections))
	get("/collections/contributions", p.members(p.showContributions))
	get("/people/:handle/collections", p.inOwnView(p.showCollectionsOf))
	get("/collections/new", p.members(p.showNewCollection))
	post("/collections/new", p.members(p.createCollection))

	get("/collections/:id", p.inOwnView(p.showGallery))
	get("/collections/:id/why/:item", p.inOwnView(p.showWhyCollected))
	post("/collections/:id/snapshot", p.members(p.takeSnapshot))

	get("/collections/:id/rules", p.members(p.showCollectionRules))
	post("/collections/:id/rules", p.members(p.followRecipe))
	get("/collections/:id/rules/new", p.members(p.showRuleEditor))
	post("/collections/:id/rules/new", p.members(p.addCollectionRule))
	post("/collections/:id/rules/preview", p.members(p.previewCollectionRule))
	post("/collections/rules/:id/delete", p.members(p.deleteCollectionRule))

	get("/collections/:id/contributors", p.members(p.showContributors))
	post("/collections/:id/contributors", p.members(p.giveRight))
	post("/collections/:id/contributors/remove", p.members(p.takeRight))

	get("/collections/:id/settings", p.members(p.showCollectionSettings))
	post("/collections/:id/settings/audience", p.members(p.relabelCollection))
	post("/collections/:id/settings/name", p.members(p.renameCollection))
	post("/collections/:id/delete", p.members(p.deleteCollection))
}

// inCollection loads a page of the collection in the address, for those who hold a right on it.
func inCollection(c *gin.Context, needed osn.CollectionRight, load func(context.Context, *osn.Snapshot, ui.InCollection) (ui.Page, error)) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		found, err := collections.Load(ctx, snap, objectID(c), needed)
		if err != nil {
			return nil, err
		}
		return load(ctx, snap, ui.InCollection{Frame: frame, Collection: found})
	}
}

// collectionPage is the address of a page of the collection in the address, such as "/rules".
func collectionPage(c *gin.Context, page string) string { return collections.URL(objectID(c)) + page }

// loadShelf loads the page of a list of collections that the address asks for.
func loadShelf(ctx context.Context, c *gin.Context, snap *osn.Snapshot, frame ui.Frame, list collectionList) (ui.Shelf, error) {
	after := c.Query("after")
	found, err := list(ctx, osn.Page{First: coversPerPage, After: after})
	if err != nil {
		return ui.Shelf{}, err
	}
	covers, err := collections.Covers(ctx, snap, found.Items)
	return ui.Shelf{Frame: frame, Covers: covers, Paging: view.PagingOf(frame.Path, after, found)}, err
}

type collectionList func(context.Context, osn.Page) (osn.List[osn.Collection], error)

func collectionsOf(snap *osn.Snapshot, owner osn.Member) collectionList {
	return func(ctx context.Context, page osn.Page) (osn.List[osn.Collection], error) {
		lists, err := snap.Collections(ctx, []osn.Member{owner}, page)
		if err != nil {
			return osn.List[osn.Collection]{}, err
		}
		return lists[0], nil
	}
}

func (p *Pages) showOwnCollections(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		me, err := snap.Me(ctx)
		if err != nil {
			return nil, err
		}
		shelf, err := loadShelf(ctx, c, snap, frame, collectionsOf(snap, me))
		return ui.OwnCollections{Shelf: shelf}, err
	})
}

func (p *Pages) showContributions(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		shelf, shelfErr := loadShelf(ctx, c, snap, frame, snap.Contributions)
		rules, rulesErr := snap.MyCollectionRules(ctx)
		stopped := slices.DeleteFunc(rules, func(r osn.CollectionRule) bool { return !r.Stopped })
		return ui.Contributions{Shelf: shelf, Stopped: stopped}, cmp.Or(shelfErr, rulesErr)
	})
}

func (p *Pages) showCollectionsOf(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (ui.Page, error) {
		member, err := findMember(ctx, c, snap)
		if err != nil {
			return nil, err
		}
		shelf, err := loadShelf(ctx, c, snap, frame, collectionsOf(snap, member))
		return ui.CollectionsOf{Shelf: shelf, Person: view.PersonOf(&member)}, err
	})
}

func (p *Pages) showGallery(c *gin.Context, viewer osn.Viewer) error {
	return p.show(c, viewer, http.StatusOK, galleryPage(c, ""))
}

func galleryPage(c *gin.Context, refused string) loader {
	return inCollection(c, osn.NoRight, func(ctx context.Context, snap *osn.Snapshot, in ui.InCollection) (ui.Page, error) {
		contents, err := in.Collection.Contents(ctx, snap, c.Query("of") == "people", tilesPerPage, c.Query("after"))
		return ui.Gallery{InCollection: in, Contents: contents, Refused: refused}, err
	})
}

func (p *Pages) showWhyCollected(c *gin.Context, viewer osn.Viewer) error {
	item, err := parseID(c.Param("item"))
	if err != nil {
		return err
	}
	return p.show(c, viewer, http.StatusOK, inCollection(c, osn.NoRight, func(ctx context.Context, snap *osn.Snapshot, in ui.InCollection) (ui.Page, error) {
		why, err := in.Collection.Why(ctx, snap, item)
		return ui.CollectionWhy{InCollection: in, Why: why}, err
	}))
}

func (p *Pages) takeSnapshot(c *gin.Context, viewer osn.Viewer) error {
	_, err := p.service.TakeSnapshot(c.Request.Context(), viewer, objectID(c))
	return p.goOn(c, viewer, err, collectionPage(c, "?did=save"), func(advice string) loader { return galleryPage(c, advice) })
}
