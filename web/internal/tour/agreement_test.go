package tour

import (
	"encoding/json"
	"fmt"
	"html"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/internal/demo"
	"github.com/lamplight/lamplight/osn"
)

type object struct {
	ID, Type, Text string
	Media          []struct{ URL string }
	Thread         struct{ Nodes []object }
}

type objects struct{ Nodes []object }

func ask[T any](s *site, v osn.Viewer, query string) T {
	var answer struct {
		Data   T
		Errors json.RawMessage
	}
	body := s.api.Run(s.ctx, v, graphapi.Request{Query: query}).Body
	if err := json.Unmarshal(body, &answer); err != nil || answer.Errors != nil {
		s.t.Fatalf("%s: %s", query, body)
	}
	return answer.Data
}

func (s *site) fetch(session, path string) (status int, body string) {
	request := must(http.NewRequestWithContext(s.ctx, http.MethodGet, s.base.String()+path, nil))
	request.AddCookie(&http.Cookie{Name: "lamplight", Value: session})
	response := must(http.DefaultClient.Do(request)) //nolint:bodyclose // The next line does.
	defer response.Body.Close()
	return response.StatusCode, html.UnescapeString(string(must(io.ReadAll(response.Body))))
}

func TestThePagesAndTheAPIAgreeOnWhatEachMemberSees(t *testing.T) {
	s := newDemo(t)
	var posts, comments []object
	for _, person := range demo.Cast {
		mine := ask[struct {
			Me        struct{ Posts objects }
			MyObjects objects
		}](s, s.viewer(person.Handle), `{ me { posts { nodes { id media { url } } } } myObjects { nodes { type text } } }`)
		posts = append(posts, mine.Me.Posts.Nodes...)
		for _, o := range mine.MyObjects.Nodes {
			if o.Type == "COMMENT" {
				comments = append(comments, o)
			}
		}
	}

	outcomes := map[bool]int{}
	for _, person := range demo.Cast {
		v := s.viewer(person.Handle)
		session := must(s.SignInByLink(s.ctx, must(s.SignInLink(s.ctx, v))))
		agree := func(what string, pages, api bool) {
			if outcomes[api]++; pages != api {
				t.Errorf("%s, %s: %v in the pages, and %v in the API", person.Handle, what, pages, api)
			}
		}
		lists := ask[struct {
			Feed, Search objects
			User         struct{ Posts objects }
		}](s, v, `{ feed(includeMine: true) { nodes { id } } search(text: "the") { nodes { id } } user(handle: "walt") { posts { nodes { id } } } }`)
		for path, list := range map[string]objects{"/": lists.Feed, "/search?q=the": lists.Search, "/people/walt": lists.User.Posts} {
			_, page := s.fetch(session, path)
			for _, post := range posts {
				agree(path+" lists "+post.ID, strings.Contains(page, `id="o-`+post.ID), strings.Contains(fmt.Sprint(list), post.ID))
			}
		}
		for _, post := range posts {
			seen := ask[struct{ Object *object }](s, v, fmt.Sprintf(`{ object(id: %q) { thread { nodes { text } } } }`, post.ID)).Object
			status, page := s.fetch(session, "/posts/"+post.ID)
			agree("the post "+post.ID, status == http.StatusOK, seen != nil)
			for _, comment := range comments {
				agree(comment.Text, strings.Contains(page, comment.Text), strings.Contains(fmt.Sprint(seen), comment.Text))
			}
			for _, file := range post.Media {
				status, _ := s.fetch(session, file.URL)
				agree(file.URL, status == http.StatusOK, seen != nil)
			}
		}
	}
	if outcomes[true] < 100 || outcomes[false] < 100 {
		t.Errorf("too little was compared: %v", outcomes)
	}
}
