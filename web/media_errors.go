package web

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
)

// errorAnswer has the shape of the API's errors.
type errorAnswer struct {
	Errors []errorEntry `json:"errors"`
}

type errorEntry struct {
	Message    string `json:"message"`
	Extensions struct {
		Code osn.Code `json:"code"`
	} `json:"extensions"`
}

const bearerChallenge = `Bearer realm="lamplight"` //nolint:gosec // It is no secret.

// refuse answers with a page where a person has opened the address, and otherwise with JSON.
func (m mediaRoutes) refuse(c *gin.Context, err error) {
	if refusal, ok := errors.AsType[scopeError](err); ok {
		if refusal.Status == http.StatusForbidden {
			c.Header("WWW-Authenticate", bearerChallenge+`, error="insufficient_scope"`)
		}
		c.Data(refusal.Status, "application/json", refusal.Body)
		return
	}
	if opensAsPage(c) {
		m.fail(c, err)
		return
	}

	status, told := describeForAPI(err)
	switch {
	case told.Code == osn.Unauthenticated:
		c.Header("WWW-Authenticate", bearerChallenge)
	case status == http.StatusTooManyRequests:
		c.Header("Retry-After", uploadRetrySeconds)
	case told.Code == osn.Internal && !errors.Is(err, context.Canceled):
		m.log.ErrorContext(c.Request.Context(), "a file failed", "method", c.Request.Method, "route", c.FullPath(), "error", err)
	}
	answerError(c, status, told)
}

func opensAsPage(c *gin.Context) bool {
	return c.Request.Method != http.MethodPost && strings.Contains(c.GetHeader("Accept"), "text/html")
}

// uploadRetrySeconds is about how long a photo takes to arrive and be cleaned.
const uploadRetrySeconds = "5"

func answerError(c *gin.Context, status int, told osn.Error) {
	entry := errorEntry{Message: told.Message}
	entry.Extensions.Code = told.Code
	c.JSON(status, errorAnswer{[]errorEntry{entry}})
}

func describeForAPI(err error) (int, osn.Error) {
	if problem, ok := errors.AsType[problemError](err); ok {
		told := osn.Error{Code: osn.BadInput, Message: "the body is cut off, or is not multipart/form-data"}
		switch problem.status {
		case http.StatusForbidden:
			told = osn.Error{Code: osn.Denied, Message: "a request from another site needs a bearer token"}
		case http.StatusRequestEntityTooLarge:
			told = osn.Error{Code: osn.Limit, Message: "the request is too large"}
		}
		return problem.status, told
	}
	told := osn.Describe(err)
	switch status := refusalStatus(err); {
	case status != http.StatusUnprocessableEntity:
		return status, told
	case errors.Is(err, osn.ErrTooManyUploads):
		return http.StatusTooManyRequests, told
	case told.Code == osn.Unauthenticated:
		return http.StatusUnauthorized, told
	case told.Code == osn.NotFound:
		return http.StatusNotFound, told
	case told.Code == osn.Denied:
		return http.StatusForbidden, told
	case told.Code == osn.Internal:
		return http.StatusServiceUnavailable, told
	default:
		return http.StatusBadRequest, told
	}
}
