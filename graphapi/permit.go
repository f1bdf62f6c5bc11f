package graphapi

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"github.com/lamplight/lamplight/graphapi/internal/disclosure"
	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/graphapi/internal/resolve"
	"github.com/lamplight/lamplight/osn"
)

// Each cache stands for at most cacheBytes of operations' text, to which every
// entry adds entryBytes. Neither holds a decision, or anything from the database.
const (
	cacheBytes = 256 << 10
	entryBytes = 128
)

type digest [sha256.Size]byte

func (a *API) parse(text string) (*operation.Document, error) {
	return a.documents.Get(text, entryBytes+len(text), func() (*operation.Document, error) {
		return a.views.operations.Parse(text)
	})
}

// analyse labels a bound operation. The cache's key is what will be executed,
// variables included, so a label is reused only for the very same question.
func (a *API) analyse(op *operation.Operation) (*disclosure.Analysis, error) {
	document, variables := op.Print()
	key, err := json.Marshal(variables)
	if err != nil {
		return nil, fmt.Errorf("encode coerced variables: %w", err)
	}
	key = append(key, document...)
	return a.analyses.Get(sha256.Sum256(key), entryBytes+len(key), func() (*disclosure.Analysis, error) {
		return a.views.disclosure.Analyse(op), nil
	})
}

// permit is the one check of scopes. It returns those that an app's operation
// needs, or a refusal if the app's grant does not cover all of it.
func (a *API) permit(app osn.Viewer, op *operation.Operation) ([]string, error) {
	analysis, err := a.analyse(op)
	if err != nil {
		return nil, err
	}
	shortfall := a.views.disclosure.Grant(app.Scopes()).Check(analysis)
	if shortfall == nil {
		return analysis.Scopes(), nil
	}
	header := challenge + `, error="insufficient_scope"`
	if len(shortfall.Missing) > 0 {
		header += fmt.Sprintf(", scope=%q", strings.Join(shortfall.Missing, " "))
	}
	refusal := refuse(http.StatusForbidden, codeInsufficientScope, "%s", shortfall).with("WWW-Authenticate", header)
	extensions := &refusal.errors[0].Extensions
	extensions.Missing, extensions.Paths = shortfall.Missing, shortfall.Paths
	return nil, refusal
}

// disclose answers the field `disclosure`.
func (a *API) disclose(query, operationName string) (resolve.Disclosure, error) {
	document, err := a.parse(query)
	if err != nil {
		return resolve.Disclosure{}, err
	}
	op, err := document.Ahead(operationName)
	if err != nil {
		return resolve.Disclosure{}, err
	}
	analysis := a.views.disclosure.Analyse(op)
	return resolve.Disclosure{Answerable: analysis.Answerable(), Scopes: analysis.Scopes()}, nil
}
