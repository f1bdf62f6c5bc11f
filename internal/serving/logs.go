package serving

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"runtime"
	"strings"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/lamplight/lamplight/osn"
)

const (
	requestIDHeader = "X-Request-Id"
	// panicKey names the value of a panic, wherever one is logged.
	panicKey = "panic"
)

type requestIDKey struct{}

// newRequestID is random, so that it does not tell how busy others are. An id that
// a client sends is not used, since it could put any text in the log.
func newRequestID() string { return rand.Text()[:16] }

// discreet adds the request's id to each line, and takes out of errors and panics
// whatever might be a member's.
type discreet struct{ slog.Handler }

func (d discreet) Handle(ctx context.Context, record slog.Record) error {
	clean := slog.NewRecord(record.Time, record.Level, record.Message, record.PC)
	if id, ok := ctx.Value(requestIDKey{}).(string); ok {
		clean.AddAttrs(slog.String("request", id))
	}
	for attr := range record.Attrs {
		clean.AddAttrs(cleanAttr(attr))
	}
	return d.Handler.Handle(ctx, clean)
}

func (d discreet) WithAttrs(attrs []slog.Attr) slog.Handler {
	clean := make([]slog.Attr, len(attrs))
	for i, attr := range attrs {
		clean[i] = cleanAttr(attr)
	}
	return discreet{d.Handler.WithAttrs(clean)}
}

func (d discreet) WithGroup(name string) slog.Handler { return discreet{d.Handler.WithGroup(name)} }

func cleanAttr(attr slog.Attr) slog.Attr {
	if attr.Key != panicKey && attr.Value.Kind() != slog.KindAny {
		return attr
	}
	value := attr.Value.Any()
	if fault, ok := value.(runtime.Error); ok {
		return slog.String(attr.Key, fault.Error())
	}
	if err, ok := value.(error); ok && attr.Key != panicKey {
		return slog.String(attr.Key, describe(err))
	}
	return slog.String(attr.Key, fmt.Sprintf("a value of type %T", value))
}

// echoes matches where Go's errors repeat their input: in quotes, and after these words of pgx.
var echoes = regexp.MustCompile(`(?s)"(?:[^"\\]|\\.)*"|unable to encode .*`)

// describe returns the text of err without the values in it.
func describe(err error) string {
	text := err.Error()
	if told, ok := errors.AsType[*osn.Error](err); ok { // Its message is for the member.
		text = strings.ReplaceAll(text, told.Message, string(told.Code))
	}
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok && !isAboutTheServer(pg.Code) {
		where := strings.Fields(pg.Routine + " " + pg.TableName + " " + pg.ColumnName + " " + pg.ConstraintName)
		text = strings.ReplaceAll(text, pg.Message, "in "+strings.Join(where, ", "))
	}
	return echoes.ReplaceAllString(text, "...")
}

// isAboutTheServer reports whether PostgreSQL's message for a code is free of rows'
// values. Its DETAIL never is, and is no part of an error's text.
func isAboutTheServer(code string) bool {
	return pgerrcode.IsConnectionException(code) || pgerrcode.IsInsufficientResources(code) ||
		pgerrcode.IsOperatorIntervention(code) || pgerrcode.IsObjectNotInPrerequisiteState(code) ||
		pgerrcode.IsTransactionRollback(code) || pgerrcode.IsInvalidTransactionState(code) ||
		pgerrcode.IsInvalidAuthorizationSpecification(code) || pgerrcode.IsSystemError(code)
}
