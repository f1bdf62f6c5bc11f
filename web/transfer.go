package web

import (
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/internal/limits"
)

// A file takes longer than the server allows a request, so it has these limits instead.
const (
	// stallTimeout is how long a client may send or take nothing.
	stallTimeout    = time.Minute
	uploadTimeout   = time.Hour
	downloadTimeout = 6 * time.Hour
)

//nolint:errname // It is a page.
var problemFilesTooLarge = problemError{http.StatusRequestEntityTooLarge, "That is too much to send",
	"Nothing was posted. Go back, and choose fewer or smaller files."}

func isMultipart(c *gin.Context) bool { return c.ContentType() == gin.MIMEMultipartPOSTForm }

// readParts reads a multipart body as it arrives. It hands each file on, and adds
// the other fields to the request's PostForm, where together they have the usual limit.
func readParts(c *gin.Context, maxBytes int64, each func(file *multipart.Part) error) error {
	control := http.NewResponseController(c.Writer)
	// Where the connection has no deadlines to move, there is nothing to do.
	defer func() { _ = control.SetWriteDeadline(time.Now().Add(stallTimeout)) }()
	_ = control.SetWriteDeadline(time.Now().Add(uploadTimeout))
	if c.Request.PostForm == nil {
		c.Request.PostForm = url.Values{}
	}
	request := *c.Request
	request.Body = http.MaxBytesReader(c.Writer, patientBody{receivedOf(c).body, control}, maxBytes)
	parts, err := request.MultipartReader()
	if err != nil {
		return problemUnreadable
	}

	room := int64(limits.FormBytes)
	for range limits.FormParts {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // A wrapped one means that the body was cut off.
			return nil
		}
		if err != nil {
			return bodyProblem(err)
		}
		if part.FormName() == fileField {
			if err := each(part); err != nil {
				return err
			}
			continue
		}
		value, err := io.ReadAll(io.LimitReader(partReader{part}, room+1))
		if err != nil {
			return err
		}
		if room -= int64(len(part.FormName()) + len(value)); room < 0 {
			return problemTooLarge
		}
		c.Request.PostForm.Add(part.FormName(), string(value))
	}
	return problemTooLarge
}

// partReader marks a failure to read a part as the client's, so that it is not taken for an outage.
type partReader struct{ part *multipart.Part }

func (r partReader) Read(p []byte) (int, error) {
	n, err := r.part.Read(p)
	if err != nil && err != io.EOF { //nolint:errorlint // As io.Reader has it.
		err = bodyProblem(err)
	}
	return n, err
}

func bodyProblem(err error) error {
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return problemFilesTooLarge
	}
	return problemUnreadable
}

// patientBody waits as long as the client keeps sending.
type patientBody struct {
	io.ReadCloser
	control *http.ResponseController
}

func (b patientBody) Read(p []byte) (int, error) {
	_ = b.control.SetReadDeadline(time.Now().Add(stallTimeout))
	return b.ReadCloser.Read(p)
}

// patientWriter waits as long as the client keeps taking.
type patientWriter struct{ http.ResponseWriter }

func (w patientWriter) Write(p []byte) (int, error) {
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(stallTimeout))
	return w.ResponseWriter.Write(p)
}
