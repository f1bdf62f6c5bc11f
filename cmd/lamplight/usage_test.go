package main

import (
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

func TestEveryCommandsHelpHasAnExample(t *testing.T) {
	t.Parallel()
	for _, command := range kong.Must(&commands{}).Model.Leaves(false) {
		code, help, _ := lamplight(t, "", append(strings.Fields(command.Path()), "--help")...)
		_, examples, _ := strings.Cut(help, "Example")
		if code != 0 || !strings.Contains(examples, "lamplight "+command.Path()) {
			t.Errorf("%s: exit %d, help:\n%s", command.Path(), code, help)
		}
	}
}

func TestHelpIsWhereOneLooksForIt(t *testing.T) {
	t.Parallel()
	for line, want := range map[string]string{
		"help":          "Usage: lamplight <command>",
		"help user add": "Usage: lamplight user add",
		"--version":     "lamplight ",
	} {
		if code, stdout, _ := lamplight(t, "", strings.Fields(line)...); code != 0 || !strings.HasPrefix(stdout, want) {
			t.Errorf("%s: exit %d, output %q; want %q", line, code, stdout, want)
		}
	}
	for line, want := range map[string]string{
		"nothing":            "lamplight",
		"user":               "lamplight user",
		"user add ada --no":  "lamplight user add",
		"token walt --app x": "lamplight token",
	} {
		expectFailure(t, strings.Fields(line), "(see "+want+" --help)")
	}
}

func expectFailure(t *testing.T, args []string, want string) {
	t.Helper()
	if code, stdout, stderr := lamplight(t, "", args...); code == 0 || stdout != "" || !strings.Contains(stderr, want) {
		t.Errorf("%q: exit %d, output %q, errors %q; want %q", args, code, stdout, stderr, want)
	}
}

func TestAWrongFlagIsNamedBeforeAnyDataIsMade(t *testing.T) {
	t.Parallel()
	busy, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer busy.Close()
	dir := t.TempDir()
	data, views := filepath.Join(dir, "data"), filepath.Join(dir, "my.views")
	if err := os.WriteFile(views, []byte("\nbroken("), 0o600); err != nil {
		t.Fatal(err)
	}

	for line, want := range map[string]string{
		"serve --demon":                                       "unknown flag --demon",
		"serve --listen 8080":                                 "not a host and a port",
		"serve --listen 127.0.0.1:99999":                      "a port is a number up to 65535",
		"serve --listen " + busy.Addr().String():              "already in use",
		"serve --url example.org":                             "not an http or https address",
		"serve --url https://example.org/social":              "only the scheme and the host",
		"serve --views " + views:                              "my.views:2:",
		"serve --database postgres://127.0.0.1/x":             "can't be used together",
		"token walt":                                          "there is no site in " + data,
		"token walt --scope my_name":                          "need --app",
		"token walt --app quiz":                               "--app needs --scope",
		"token walt --app quiz --scope my_nmae":               "my_name",
		"token walt --app a --scope my_id --ceiling TOP":      `"TOP" is not a level`,
		"token walt --either my_name --either my_age":         "need --app",
		"token walt --conceal like-author":                    "need --app",
		"token walt --app a --scope my_id --conceal author":   "the links are comment-author, like-author, location-owner, tag-person",
		"token walt --app a --scope my_id --conceal=":         "--conceal: name one or more",
		"token walt --floor LOW":                              "need --app",
		"token walt --group Choir":                            "need --app",
		"token walt --app a --either my_name,my_age":          "at least two sides",
		"token walt --app a --either my_name --either my_id":  "each side needs a scope",
		"token walt --app a --either my_name --either my_aeg": "--either: unknown scope",
		"token walt --app a --scope my_id --floor=":           `--floor: "" is not a level`,
		"token walt --app a --scope my_id --name b":           "--name is for a personal token",
		"user add i":                     `"i" is not a handle`,
		"user add ines --password-stdin": "held no password",
		"explain walt 17":                `"17" is not an object's id`,
	} {
		expectFailure(t, append(strings.Fields(line), "--data", data), want)
	}
	expectFailure(t, []string{"token", "walt", "--app", "", "--scope", "", "--data", data}, "--app")
	expectFailure(t, []string{"token", "walt", "--app", "", "--data", data}, "--app")
	expectFailure(t, []string{"token", "walt", "--data", dir}, "there is no site in")
	if _, err := os.Stat(data); err == nil {
		t.Error("a data directory was made")
	}
}

func TestAccountsFromTheCommandLine(t *testing.T) {
	t.Parallel()
	data := dataDir{t, t.TempDir()}
	if code, _, stderr := lamplight(t, "correct horse\r\n", "user", "add", "Ines", "--password-stdin", "--data", data.path); code != 0 {
		t.Fatal(stderr)
	}
	if link := data.run("user", "link", "ines"); !strings.HasPrefix(link, "http://127.0.0.1:8080/") {
		t.Errorf("before any server has run, the link is %q", link)
	}
	for line, want := range map[string]string{
		"user add INES":                     `the handle "INES" is taken`,
		"user link omar":                    `no member with the handle "omar"`,
		"serve --demo --listen 127.0.0.1:0": "real accounts",
		"explain ines 0b6f5c1e-2d3a-4b7c-8e9f-a1b2c3d4e5f6": "there is no object",
	} {
		expectFailure(t, append(strings.Fields(line), "--data", data.path), want)
	}
}

func TestASuggestedCommandReachesTheSameSite(t *testing.T) {
	t.Parallel()
	for flags, want := range map[dataFlags]string{
		{}:                                   "lamplight token ada",
		{Data: "/srv/site-1"}:                "lamplight token ada --data /srv/site-1",
		{Data: "Ada's $site"}:                `lamplight token ada --data 'Ada'\''s $site'`,
		{Database: "postgres://u:secret@db"}: "lamplight token ada --database URL",
	} {
		if got := flags.suggest("token ada"); got != want {
			t.Errorf("with %+v: got %s, want %s", flags, got, want)
		}
	}
}
