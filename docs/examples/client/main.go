// Command client is an example of a Lamplight app. It asks a member for consent in
// their browser, and prints their friends' birthdays.
//
// Register an app with the operation in birthdays.graphql and the redirect address
// http://127.0.0.1/done, and then run
//
//	go run . -client CLIENT_ID
package main

import (
	"bytes"
	"context"
	"crypto/rand"
	_ "embed"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"golang.org/x/oauth2"
)

//go:embed birthdays.graphql
var operation string

func main() {
	site := flag.String("site", "http://127.0.0.1:8080", "the site's address")
	clientID := flag.String("client", "", "the app's client id")
	flag.Parse()
	if *clientID == "" {
		flag.Usage()
		os.Exit(2)
	}
	open := func(address string) { fmt.Fprintf(os.Stderr, "Open this in your browser:\n\n%s\n\n", address) }
	if err := run(context.Background(), strings.TrimSuffix(*site, "/"), *clientID, open, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, site, clientID string, open func(address string), out io.Writer) error {
	// With no Scopes, the app asks for what its registered operations need.
	config := &oauth2.Config{ClientID: clientID, Endpoint: oauth2.Endpoint{
		AuthURL: site + "/oauth/authorize", TokenURL: site + "/oauth/token", AuthStyle: oauth2.AuthStyleInParams,
	}}
	token, err := connect(ctx, config, site, open)
	if err != nil {
		return err
	}
	// This client adds the token to each request, and refreshes it when it expires.
	return printBirthdays(ctx, config.Client(ctx, token), site, out)
}

// connect has the member consent in their browser, which brings the answer back to
// a free port on their own machine.
func connect(ctx context.Context, config *oauth2.Config, site string, open func(string)) (*oauth2.Token, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	config.RedirectURL = "http://" + listener.Addr().String() + "/done"
	state, verifier := rand.Text(), oauth2.GenerateVerifier()

	answers := make(chan url.Values, 1)
	server := &http.Server{ReadHeaderTimeout: time.Second, Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answer := r.URL.Query()
		if answer.Get("state") != state || answer.Get("iss") != site {
			http.Error(w, "This is not the answer that the app is waiting for from "+site, http.StatusBadRequest)
			return
		}
		fmt.Fprintln(w, "You can close this tab, and go back to the terminal.")
		select {
		case answers <- answer:
		default:
		}
	})}
	go server.Serve(listener)  //nolint:errcheck // It ends with Shutdown.
	defer server.Shutdown(ctx) //nolint:errcheck // The answer has come by then.

	open(config.AuthCodeURL(state, oauth2.S256ChallengeOption(verifier)))
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case answer := <-answers:
		if answer.Has("error") {
			return nil, fmt.Errorf("%s: %s", answer.Get("error"), answer.Get("error_description"))
		}
		return config.Exchange(ctx, answer.Get("code"), oauth2.VerifierOption(verifier))
	}
}

type friends struct {
	Nodes    []struct{ Name, Birthday string }
	PageInfo struct {
		HasNextPage bool
		EndCursor   *string
	}
}

func printBirthdays(ctx context.Context, client *http.Client, site string, out io.Writer) error {
	var after *string
	for {
		page, err := askForFriends(ctx, client, site, after)
		if err != nil {
			return err
		}
		for _, friend := range page.Nodes {
			// A birthday that is hidden from the app looks like one that was never given.
			if friend.Birthday != "" {
				fmt.Fprintf(out, "%s: %s\n", friend.Name, friend.Birthday)
			}
		}
		if !page.PageInfo.HasNextPage {
			return nil
		}
		after = page.PageInfo.EndCursor
	}
}

func askForFriends(ctx context.Context, client *http.Client, site string, after *string) (*friends, error) {
	body, err := json.Marshal(map[string]any{"query": operation, "variables": map[string]*string{"after": after}})
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, site+"/graphql", bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()

	var answer struct {
		Data   struct{ Me struct{ Friends friends } }
		Errors []struct{ Message string }
	}
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil {
		return nil, fmt.Errorf("%s: %w", response.Status, err)
	}
	if len(answer.Errors) > 0 {
		return nil, fmt.Errorf("%s: %s", response.Status, answer.Errors[0].Message)
	}
	return &answer.Data.Me.Friends, nil
}
