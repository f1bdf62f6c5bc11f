package resolve

import (
	"errors"
	"log/slog"
	"slices"
	"testing"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/graphapi/internal/schema"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
)

func TestMain(m *testing.M) { testdb.Main(m) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// The executor is handed another text than the one that was analysed, as a
// fault in printing or a new difference between the parsers would do.
func TestTheLockRefusesWhatWasNotAnalysed(t *testing.T) {
	ctx, service := t.Context(), osn.New(testdb.New(t))
	must(service.AddMember(ctx, osn.NewMember{Handle: "ines"}))
	ines := must(service.ActAs(ctx, "ines"))
	analysis := must(operation.NewSchema(schema.Source))
	executor := must(New(schema.Source, service, nil, slog.New(slog.DiscardHandler)))

	for _, c := range []struct{ name, analysed, executed string }{
		{"a plain scalar", `{ me { id } }`, `{ me { id name } }`},
		{"an alias that passes for an analysed field", `{ me { id } }`, `{ me { id: handle } }`},
		{"a type's name", `{ me { id } }`, `{ me { __typename } }`},
		{"a root field", `{ me { id } }`, `{ me { id } appCeiling }`},
		{"a field analysed elsewhere", `{ me { name } user(handle: "ines") { id } }`, `{ user(handle: "ines") { name } }`},
		{"other arguments", `{ me { posts(type: PHOTO) { totalCount } } }`, `{ me { posts(type: TEXT, first: 20) { totalCount } } }`},
		{"a mutation, and all after it", `mutation { createGroup(name: "Choir") }`, `mutation { a: createGroup(name: "Other") createGroup(name: "Choir") }`},
	} {
		t.Run(c.name, func(t *testing.T) {
			op := must(must(analysis.Parse(c.analysed)).Bind("", nil))
			result, err := executor.execute(ctx, ines, op, c.executed, nil)
			if !errors.Is(err, errUnanalysed) || result.Data != nil {
				t.Errorf("got %s and %v", result.Data, err)
			}
			err = service.Read(ctx, ines, func(s *osn.Snapshot) error {
				if groups := must(s.Settings(ctx)).Groups; !slices.Equal(groups, []string{osn.FriendsGroup}) {
					t.Errorf("a refused mutation ran: the groups are %q", groups)
				}
				return nil
			})
			if err != nil {
				t.Fatal(err)
			}
			if result, err := executor.Execute(ctx, ines, op); err != nil || len(result.Errors) > 0 {
				t.Errorf("the analysed operation itself gave %v and %v", result.Errors, err)
			}
		})
	}
}
