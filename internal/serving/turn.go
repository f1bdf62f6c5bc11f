package serving

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"strings"
	"sync/atomic"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/internal/limits"
)

const (
	// A body past smallBodyBytes counts as an upload.
	smallBodyBytes = 64 << 10
	// Only a body with files may be longer than plainBodyBytes.
	plainBodyBytes = max(limits.RequestBytes, limits.FormBytes)
)

// A turn is a request's place at the gate. It ends as soon as the request would
// wait for its client, so that slow clients keep nobody else out.
type turn struct {
	gate *gate
	held atomic.Bool
}

func (t *turn) take(ctx context.Context) bool {
	t.held.Store(t.gate.enter(ctx))
	return t.held.Load()
}

func (t *turn) end() {
	if t.held.Swap(false) {
		t.gate.leave()
	}
}

// turnWriter ends a turn with the first byte of the answer.
type turnWriter struct {
	gin.ResponseWriter
	turn *turn
}

func (w turnWriter) Write(p []byte) (int, error) {
	w.turn.end()
	return w.ResponseWriter.Write(p)
}

func (w turnWriter) WriteString(s string) (int, error) {
	w.turn.end()
	return w.ResponseWriter.WriteString(s)
}

// Unwrap lets handlers move the connection's deadlines.
func (w turnWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

// A body is received before its request takes a turn, unless it is large and may
// carry files. Reading past what was received ends the turn. So does any reading of
// files, which have a queue of their own for being decoded.
type body struct {
	io.ReadCloser
	turn         *turn
	large, files bool
	received     bytes.Buffer
	// end is io.EOF or the failure that followed what was received. It is nil if there is more.
	end error
}

// receive replaces r's body, and receives it if it is small.
func receive(r *http.Request, t *turn) *body {
	b := &body{ReadCloser: r.Body, turn: t, large: r.ContentLength > smallBodyBytes}
	if r.Body == http.NoBody {
		return b
	}
	r.Body, b.files = b, strings.HasPrefix(r.Header.Get("Content-Type"), gin.MIMEMultipartPOSTForm)
	if !b.large {
		b.fill(smallBodyBytes)
		b.large = b.end == nil
	}
	return b
}

// receiveLarge goes on receiving, unless the body carries files or is sure to be refused.
func (b *body) receiveLarge(r *http.Request) {
	if r.ContentLength <= plainBodyBytes && !b.files {
		b.fill(plainBodyBytes)
	}
}

// fill receives until the body ends, or is longer than most.
func (b *body) fill(most int) {
	_, b.end = io.CopyN(&b.received, b.ReadCloser, int64(most+1-b.received.Len()))
}

func (b *body) Read(p []byte) (int, error) {
	if b.files {
		b.turn.end()
	}
	switch {
	case b.received.Len() > 0:
		return b.received.Read(p)
	case b.end != nil:
		return 0, b.end
	}
	b.turn.end()
	return b.ReadCloser.Read(p)
}
