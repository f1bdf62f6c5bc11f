package layout

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const (
	module = "github.com/lamplight/lamplight/"
	// peer is what bench/spicedb compares Lamplight with.
	peer = "github.com/authzed"
)

var project = os.DirFS("../..")

var (
	// layers are the product's folders. Imports point down this list.
	layers = []string{"cmd", "web", "graphapi", "loader", "osn", "enforcement", "apppermissions", "objects", "labels", "migrations"}
	// beside are the other folders.
	beside = []string{"bench", "docs", "internal"}

	pure = []string{"enforcement", "apppermissions", "objects", "labels"}
	// The pure packages may import each other, these, and what of the standard
	// library is not in impure.
	pureHelpers = []string{"github.com/agnivade/levenshtein", "github.com/google/uuid", "golang.org/x/text", module + "internal/limits", module + "internal/words"}
	impure      = []string{"database", "io/ioutil", "log", "net", "os", "plugin", "syscall"}

	// throughOSN are the folders that reach data only through osn.
	throughOSN = []string{"web", "graphapi"}
	storage    = []string{"database/sql", "github.com/jackc", module + "internal/database", module + "internal/postgres", module + "loader", module + "migrations"}
)

// within reports whether a path is one of the roots or lies under one.
func within(name string, roots ...string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return name == root || strings.HasPrefix(name, root+"/") })
}

func top(name string) string {
	first, _, _ := strings.Cut(name, "/")
	return first
}

// objection says why a file may not import a package, or is empty if it may.
func objection(file, imported string) string {
	from := top(file)
	local, isLocal := strings.CutPrefix(imported, module)

	isTest := strings.HasSuffix(file, "_test.go") || isRig(path.Dir(file))
	isStandard := !strings.Contains(top(imported), ".")
	switch {
	case isLocal && slices.Contains(layers, from) && slices.Contains(layers[:slices.Index(layers, from)], top(local)):
		return "imports point down the list of folders"
	case isLocal && top(local) == "bench" && from != "bench" && from != "cmd":
		return "only the command line runs the benchmarks"
	case within(imported, peer) && !within(file, "bench/spicedb"):
		return "the peer stays in its own module, out of the product's dependencies"
	case isTest:
		return ""
	case isLocal && isRig(local):
		return "test rigs are for tests"
	case slices.Contains(throughOSN, from) && within(imported, storage...):
		return "data is reached only through osn"
	case !slices.Contains(pure, from) && !within(path.Dir(file), "internal/limits", "internal/words"):
		return ""
	case isStandard && !within(imported, impure...), isLocal && within(local, pure...), within(imported, pureHelpers...):
		return ""
	default:
		return "a pure package does no I/O, and knows no framework, driver or GraphQL (a library that is pure too belongs in pureHelpers)"
	}
}

// isRig reports whether a package is for tests, as the names testdb and osntest say.
func isRig(dir string) bool {
	return slices.ContainsFunc(strings.Split(dir, "/"), func(name string) bool {
		return strings.HasPrefix(name, "test") || strings.HasSuffix(name, "test")
	})
}

func TestImports(t *testing.T) {
	t.Parallel()
	files := 0
	// Parsing sees the files of every platform, which go list would not.
	err := fs.WalkDir(project, ".", func(file string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && file != "." && (entry.Name()[0] == '.' || entry.Name() == "testdata"):
			return fs.SkipDir
		case path.Ext(file) != ".go":
			return nil
		}
		source, err := fs.ReadFile(project, file)
		if err != nil {
			return err
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), file, source, parser.ImportsOnly)
		if err != nil {
			return err
		}
		files++
		for _, spec := range parsed.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value) // it has parsed
			if why := objection(file, imported); why != "" {
				t.Errorf("%s imports %s, but %s", file, imported, why)
			}
		}
		return nil
	})
	if err != nil || files == 0 {
		t.Fatalf("read %d files: %v", files, err)
	}
}

func TestTheRulesThemselves(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		file, imported string
		allowed        bool
	}{
		{"web/a.go", module + "osn", true},
		{"osn/internal/store/a.go", module + "graphapi", false},
		{"labels/a_test.go", module + "objects", false},
		{"labels/a.go", "strings", true},
		{"labels/a.go", "net/http", false},
		{"labels/a_test.go", "os", true},
		{"objects/a.go", module + "labels", true},
		{"objects/a.go", module + "internal/database", false},
		{"internal/words/a.go", "os", false},
		{"internal/limits/a.go", "os", false},
		{"enforcement/collection/a.go", "database/sql", false},
		{"apppermissions/conceal/internal/tree/a.go", "encoding/xml", true},
		{"apppermissions/conceal/internal/tree/a.go", "net/http", false},
		{"enforcement/a.go", "github.com/gin-gonic/gin", false},
		{"apppermissions/internal/x/a.go", "github.com/vektah/gqlparser/v2/ast", false},
		{"graphapi/a.go", "github.com/jackc/pgx/v5/pgxpool", false},
		{"graphapi/a_test.go", "github.com/jackc/pgx/v5/pgxpool", true},
		{"web/a.go", module + "internal/database", false},
		{"osn/a.go", module + "internal/testdb", false},
		{"cmd/lamplight/a.go", module + "bench", true},
		{"osn/a_test.go", module + "bench", false},
		{"bench/a.go", module + "graphapi", true},
		{"bench/a.go", peer + "/spicedb/pkg/tuple", false},
		{"bench/spicedb/a.go", peer + "/spicedb/pkg/tuple", true},
	} {
		if why := objection(c.file, c.imported); (why == "") != c.allowed {
			t.Errorf("%s importing %s: objection %q, want allowed = %v", c.file, c.imported, why, c.allowed)
		}
	}
}

func TestTopLevelFolders(t *testing.T) {
	t.Parallel()
	entries, err := fs.ReadDir(project, ".")
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		name := entry.Name()
		if name[0] == '.' || slices.Contains(layers, name) || slices.Contains(beside, name) {
			continue
		}
		// A folder that git does not track, such as one of data, is the user's own.
		if path.Ext(name) == ".go" || entry.IsDir() && (hasGo(name) || isTracked(t, name)) {
			t.Errorf("%s is not part of the layout; a feature goes under the folder that it belongs to", name)
		}
	}
}

func hasGo(dir string) (found bool) {
	_ = fs.WalkDir(project, dir, func(file string, _ fs.DirEntry, _ error) error {
		found = found || path.Ext(file) == ".go"
		return nil
	})
	return found
}

func isTracked(t *testing.T, dir string) bool {
	return exec.CommandContext(t.Context(), "git", "ls-files", "--error-unmatch", "../../"+dir).Run() == nil
}
