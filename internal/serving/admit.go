package serving

import (
	"math"
	"net/http"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/internal/throttle"
)

const (
	// overloadPause is how long a client is asked to stay away from a full server.
	overloadPause = 2 * time.Second
	// refusedReadTimeout keeps a refusal from waiting for a slow body.
	refusedReadTimeout = 500 * time.Millisecond
)

// A refusal says why a request is not run, and when to send it again.
type refusal struct {
	reason reason
	status int
	wait   time.Duration
}

// A reason labels refusals in the metrics.
type reason string

const (
	credentialRate reason = "credential_rate" //nolint:gosec // It is a label.
	clientRate     reason = "client_rate"
	tokenRate      reason = "token_rate"
	clientOpen     reason = "client_open"
	serverOpen     reason = "server_open"
	overload       reason = "overload"
)

// admit runs a request if its client and the server can afford it.
func (s *Server) admit(c *gin.Context) {
	// These need no database. Without them, a refusal could not be read or would have no style.
	if c.Request.Method == http.MethodOptions || c.FullPath() == "/assets/:name" {
		return
	}
	if why := s.tryToRun(c); why != nil {
		s.metrics.refusals.WithLabelValues(string(why.reason)).Inc()
		c.Header("Retry-After", strconv.Itoa(int(math.Ceil(why.wait.Seconds()))))
		s.refuse(c, why.status)
	}
}

// tryToRun holds a turn at the gate only while the server is at work. A request
// that waits for its client is counted by the census alone.
func (s *Server) tryToRun(c *gin.Context) *refusal {
	client := throttle.Client(c.Request)
	if why := s.rates.take(c.Request, c.FullPath(), client); why != nil {
		return why
	}
	if why := s.census.enter(holder{anyRequest, client}); why != nil {
		return why
	}
	defer s.census.leave(holder{anyRequest, client})
	if k, long := answerKind(c.FullPath()); long {
		if why := s.census.enter(holder{k, client}); why != nil {
			return why
		}
		defer s.census.leave(holder{k, client})
	}

	turn := &turn{gate: s.gate}
	if body := receive(c.Request, turn); body.large {
		if why := s.census.enter(holder{upload, client}); why != nil {
			return why
		}
		defer s.census.leave(holder{upload, client})
		body.receiveLarge(c.Request)
	}
	if !turn.take(c.Request.Context()) {
		return &refusal{overload, http.StatusServiceUnavailable, overloadPause}
	}
	defer turn.end()
	c.Writer = turnWriter{c.Writer, turn}
	c.Next()
	return nil
}

// refuse answers in the form that the route's clients expect.
func (s *Server) refuse(c *gin.Context, status int) {
	c.Abort()
	if c.Request.ContentLength != 0 {
		_ = http.NewResponseController(c.Writer).SetReadDeadline(time.Now().Add(refusedReadTimeout)) // if it has deadlines
	}
	if c.FullPath() == "/graphql" {
		s.api.Refuse(c.Writer, c.Request, status)
		return
	}
	s.pages.Refuse(c, status)
}
