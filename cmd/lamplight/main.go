// Command lamplight runs and administers a Lamplight site.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"syscall"

	"github.com/alecthomas/kong"
)

// commands lists the subcommands. Each lives in a file of its own, as a struct
// of flags with two methods: Help() string, which ends in an example, and
// Run(context.Context, *console) error. One that touches data embeds dataFlags,
// and calls its withDatabase.
type commands struct {
	Version kong.VersionFlag `help:"Print the version."`

	Serve    serveCmd    `cmd:"" help:"Run the site."`
	User     userCmd     `cmd:"" help:"Create accounts, and let members in."`
	Token    tokenCmd    `cmd:"" help:"Print a token for the API, for a member or for an app."`
	Backup   backupCmd   `cmd:"" help:"Copy the whole site to a file, while it runs."`
	Restore  restoreCmd  `cmd:"" help:"Fill an empty data directory or database from a backup."`
	Load     loadCmd     `cmd:"" help:"Load users and friendships from a graph file."`
	Generate generateCmd `cmd:"" help:"Write a synthetic graph file of any size, in the format of Pokec."`
	Bench    benchCmd    `cmd:"" help:"Repeat the papers' experiments, and measure what access control costs."`
	Explain  explainCmd  `cmd:"" help:"Show each step of the decision on a member reading an object."`
	Disclose discloseCmd `cmd:"" help:"Show the scopes that queries need, offline."`
	Views    viewsCmd    `cmd:"" help:"Check the security views, and show which cover which."`
	Conceal  concealCmd  `cmd:"" help:"Check rules that conceal relationships in an XML document, and answer queries under them."`
}

// console is where a command reads and writes. Results go to out, and progress
// and errors to err.
type console struct {
	in       io.Reader
	out, err io.Writer
	// log, unless nil, takes the place of plain text on err.
	log slog.Handler
}

// Exit codes.
const (
	exitFailed   = 1
	exitBadUsage = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks for a clean stop. A second one ends the process.
	context.AfterFunc(ctx, stop)
	// Lamplight passes its own loggers around. Only libraries use the default, and may repeat what clients sent.
	slog.SetDefault(slog.New(slog.DiscardHandler))
	os.Exit(run(ctx, os.Args[1:], &console{in: os.Stdin, out: os.Stdout, err: os.Stderr}))
}

// run runs one command line, and returns its exit code.
func run(ctx context.Context, args []string, con *console) int {
	helped := false
	parser := kong.Must(&commands{},
		kong.Name("lamplight"),
		kong.Description("A self-hosted social network in which people control who sees what."),
		kong.Vars{"version": version()},
		kong.Writers(con.out, con.err),
		kong.Exit(func(int) { helped = true }),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}),
		kong.BindTo(ctx, (*context.Context)(nil)),
		kong.Bind(con),
	)
	if len(args) == 0 {
		args = []string{"--help"}
	} else if args[0] == "help" {
		args = slices.Concat(args[1:], []string{"--help"})
	}
	command, err := parser.Parse(args)
	switch {
	case helped:
		return 0
	case err != nil:
		parser.Errorf("%s (see %s --help)", err, commandAt(err))
		return exitBadUsage
	}
	if err := command.Run(); err != nil {
		if ctx.Err() != nil && errors.Is(err, context.Canceled) {
			err = errors.New("interrupted")
		}
		_, _ = fmt.Fprintf(con.err, "lamplight: %s\n", err)
		return exitFailed
	}
	return 0
}

// commandAt returns the command, as far as it was understood, in which kong met err.
func commandAt(err error) string {
	if parse, ok := errors.AsType[*kong.ParseError](err); ok && parse.Context != nil && parse.Context.Selected() != nil {
		return parse.Context.Selected().FullPath()
	}
	return "lamplight"
}

// version names the release or, for a build in a checkout, its commit.
func version() string {
	if build, ok := debug.ReadBuildInfo(); ok {
		return "lamplight " + build.Main.Version
	}
	return "lamplight (unknown)"
}
