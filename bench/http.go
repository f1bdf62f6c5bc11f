package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"sync"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/bench/internal/report"
	"github.com/lamplight/lamplight/bench/internal/world"
	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/internal/serving"
	"github.com/lamplight/lamplight/objects"
)

// Each operation asks for createdAt once on each object, and so counts them.
const (
	feedQuery       = `query { feed(first: 20) { nodes { id text createdAt owner { handle name } } } }`
	threadQuery     = `query ($id: ID!) { object(id: $id) { thread(first: 10000) { nodes { id text createdAt owner { handle name } } } } }`
	commentMutation = `mutation ($id: ID!) { comment(on: $id, text: "` + commentText + `") { id text createdAt } }`
	commentText     = "Well said."
)

// endpoint is a site's /graphql on loopback, and a client of it.
type endpoint struct {
	site   *world.Site
	url    string
	client *http.Client
	// tokens are personal tokens, which exist only in the scratch site.
	tokens map[objects.UserID]string
	close  func()
}

func (s *session) serve(ctx context.Context, site *world.Site) (*endpoint, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	address := &url.URL{Scheme: "http", Host: listener.Addr().String()}
	server, err := serving.New(serving.Config{
		Site: site.Service, Pool: site.Pool, Views: graphapi.BuiltinViews(), URL: address, NoRateLimit: true,
		Log: slog.NewTextHandler(s.Progress, &slog.HandlerOptions{Level: slog.LevelWarn}),
	})
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	ctx, stop := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() { _ = server.Serve(ctx, listener, nil) }) // If it fails, so do the requests.

	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: s.Clients}}
	return &endpoint{
		site: site, url: address.JoinPath("graphql").String(), client: client, tokens: map[objects.UserID]string{},
		close: func() {
			client.CloseIdleConnections()
			stop()
			running.Wait()
			server.Close()
		},
	}, nil
}

// A request is ready to send, and knows its answer.
type request struct {
	token string
	body  []byte
	// The answer has from least to most objects, and holds the text mentions.
	least, most int
	mentions    string
}

func (e *endpoint) request(ctx context.Context, by world.Member, query string, id uuid.UUID) (r request, err error) {
	if e.tokens[by.Key] == "" {
		if e.tokens[by.Key], err = e.site.Service.PersonalToken(ctx, by.Viewer, "bench"); err != nil {
			return r, err
		}
	}
	params := struct {
		Query     string               `json:"query"`
		Variables map[string]uuid.UUID `json:"variables,omitempty"`
	}{Query: query}
	if id != uuid.Nil {
		params.Variables = map[string]uuid.UUID{"id": id}
	}
	r.token = e.tokens[by.Key]
	r.body, err = json.Marshal(params)
	return r, err
}

func (e *endpoint) threadRequest(ctx context.Context, t world.Tree) (request, error) {
	r, err := e.request(ctx, t.Reader, threadQuery, t.PublicID)
	if size := len(t.Comments); size > 0 {
		r.least, r.most, r.mentions = size, size, t.Comments[size-1].PublicID.String()
	}
	return r, err
}

// sender returns a side that sends each request in turn. It is timed up to the
// answer's last byte. One side serves one goroutine.
func (e *endpoint) sender(ctx context.Context, requests []request) side {
	var answer bytes.Buffer
	return timed(requests, func(r request) (status int, err error) {
		req, err := http.NewRequestWithContext(ctx, http.MethodPost, e.url, bytes.NewReader(r.body))
		if err != nil {
			return 0, err
		}
		req.Header.Set("Content-Type", "application/json")
		req.Header.Set("Authorization", "Bearer "+r.token)
		response, err := e.client.Do(req)
		if err != nil {
			return 0, err
		}
		defer response.Body.Close()
		answer.Reset()
		_, err = answer.ReadFrom(response.Body)
		return response.StatusCode, err
	}, func(r request, status int) error { return r.check(status, answer.Bytes()) })
}

// check does not decode the answer, which would take the server's cores and heap.
// Within a JSON string a quote is escaped, so no member's name can pass for a key.
func (r request) check(status int, answer []byte) error {
	objects := bytes.Count(answer, []byte(`"createdAt":`))
	switch {
	case status != http.StatusOK || bytes.Contains(answer, []byte(`"errors":`)):
		return fmt.Errorf("the server answered %d: %.300s", status, answer)
	case objects < r.least || objects > r.most:
		return fmt.Errorf("an answer has %d objects, and should have %d to %d", objects, r.least, r.most)
	case !bytes.Contains(answer, []byte(r.mentions)):
		return fmt.Errorf("an answer lacks %q", r.mentions)
	}
	return nil
}

func measureHTTPTrees(ctx context.Context, s *session, out *report.Experiment) error {
	site := s.site
	e, err := s.serve(ctx, site)
	if err != nil {
		return err
	}
	defer e.close()

	large, small := s.sizes.largeTree, s.sizes.largeTree/10
	var sides []side
	for _, size := range []int{large, small} {
		trees, err := site.Trees(ctx, 3, size)
		if err != nil {
			return err
		}
		requests := make([]request, len(trees))
		for i, tree := range trees {
			if requests[i], err = e.threadRequest(ctx, tree); err != nil {
				return err
			}
		}
		sides = append(sides, e.sender(ctx, requests))
	}
	m, err := s.compare(ctx, s.Time, sides...)
	if err != nil {
		return err
	}
	out.Ratios = append(out.Ratios, m.ratio("httpTreeLargeVsSmall", report.Sprintf("over HTTP, a tree of %d over one of %d", large, small), 0, 1, 12))
	out.Figures = append(out.Figures, m.bars("http-tree", "Reading a whole tree over HTTP",
		report.Sprintf("%d comments", large), report.Sprintf("%d comments", small)))
	out.Note("Each comment comes with its id, text, time and owner.")
	return nil
}
