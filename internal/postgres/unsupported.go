//go:build !unix

package postgres

import (
	"context"
	"errors"
)

var errUnsupported = errors.New("the embedded database needs Linux, macOS or another Unix; name a PostgreSQL server with --database URL")

// Server cannot be had on this system.
type Server struct{}

// Start fails on this system.
func Start(context.Context, Options) (*Server, error) { return nil, errUnsupported }

// URL is empty on this system.
func (*Server) URL() string { return "" }

// Close fails on this system.
func (*Server) Close() error { return errUnsupported }

// HasData reports true, so that Start gets to say why there is no embedded database.
func HasData(string) bool { return true }
