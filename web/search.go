package web

import (
	"context"
	"net/http"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/ui"
	"github.com/lamplight/lamplight/web/internal/view"
)

const (
	peoplePerPage = 60
	// peopleAtAGlance is how many people a page shows that is mainly about something else.
	peopleAtAGlance = 6
)

// showSearch finds the words "q": a few people and a page of posts or, with "for"
// set to "people", a page of people.
func (p *Pages) showSearch(c *gin.Context, viewer osn.Viewer) error {
	page := ui.Search{Query: strings.TrimSpace(c.Query("q")), OnlyPeople: c.Query("for") == "people"}
	err := p.show(c, viewer, http.StatusOK, searchPage(page, c.Query("after")))
	if err == nil {
		return nil
	}
	if advice, ok := refusal(err); ok {
		page.Refused = advice
		return p.show(c, viewer, http.StatusBadRequest, searchPage(page, ""))
	}
	return err
}

func searchPage(page ui.Search, after string) loader {
	return func(ctx context.Context, snap *osn.Snapshot, frame ui.Frame) (_ ui.Page, err error) {
		page.Frame, page.URL = frame, "/search?"+url.Values{"q": {page.Query}}.Encode()
		switch {
		case page.Query == "" || page.Refused != "":
		case page.OnlyPeople:
			page.People, err = searchPeople(ctx, snap, page.Query, osn.Page{First: peoplePerPage, After: after})
			page.Paging = view.PagingOf(page.PeopleURL(), after, page.People)
		default:
			err = searchAll(ctx, snap, &page, after)
		}
		return page, err
	}
}

func searchAll(ctx context.Context, snap *osn.Snapshot, page *ui.Search, after string) error {
	posts, err := snap.Search(ctx, page.Query, osn.Page{First: postsPerPage, After: after})
	if err == nil && after == "" {
		page.People, err = searchPeople(ctx, snap, page.Query, osn.Page{First: peopleAtAGlance})
	}
	if err != nil {
		return err
	}
	page.Paging = view.PagingOf(page.URL, after, posts)
	page.Posts, err = view.Posts(ctx, snap, posts.Items, view.PageURL(page.URL, after))
	return err
}

func searchPeople(ctx context.Context, snap *osn.Snapshot, query string, page osn.Page) (osn.List[view.Person], error) {
	found, err := snap.People(ctx, query, page)
	if err != nil {
		return osn.List[view.Person]{}, err
	}
	return view.PersonList(ctx, snap, found)
}
