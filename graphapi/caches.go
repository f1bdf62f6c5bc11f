package graphapi

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"

	"github.com/lamplight/lamplight/graphapi/internal/disclosure"
	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/graphapi/internal/resolve"
	"github.com/lamplight/lamplight/osn"
)

// No cache holds a decision: each is keyed by all that its values are computed
// from. Those of operations stand for at most cacheBytes of text, to which every
// entry adds entryBytes. That of policies stands for at most cachedScopes scopes.
const (
	cacheBytes   = 256 << 10
	entryBytes   = 128
	cachedScopes = 16 << 10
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

// grant returns the policy of an app's scopes. Members who have granted alike share one.
func (a *API) grant(app osn.Viewer) *disclosure.Grant {
	common, sides := app.Scopes(), app.Sides()
	key := make([]byte, 0, 4<<10)
	weight := 0
	for _, scopes := range append(sides, common) {
		key = binary.AppendUvarint(key, uint64(len(scopes)))
		for _, scope := range scopes {
			key = append(binary.AppendUvarint(key, uint64(len(scope.Name))), scope.Name...)
			key = append(binary.AppendUvarint(key, uint64(len(scope.Definition))), scope.Definition...)
		}
		weight += 1 + len(scopes)
	}
	grant, _ := a.grants.Get(sha256.Sum256(key), weight, func() (*disclosure.Grant, error) {
		return a.views.disclosure.Grant(common, sides...), nil
	})
	return grant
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
	return resolve.Disclosure{Answerable: analysis.Answerable(), Scopes: analysis.Scopes(), Reveals: analysis.Reveals().Names()}, nil
}
