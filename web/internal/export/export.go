// Package export writes all of a member's data as a ZIP file: JSON for programs,
// the same as pages for people, their photos and videos, and their wall as XML.
//
// It reads objects in lots, each in a snapshot that has ended before
// any of it is written. So memory holds one lot, one XML file and the ZIP's list
// of names, and a slow reader holds no database connection.
package export

import (
	"archive/zip"
	"context"
	"embed"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"strings"
	"time"

	"github.com/lamplight/lamplight/osn"
)

const (
	pageSize    = 100
	readTimeout = 30 * time.Second
)

//go:embed pages.html
var files embed.FS

var pages = template.Must(template.New("").Funcs(template.FuncMap{
	"words": func(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", " ")) },
	"join":  func(names []string) string { return strings.Join(names, ", ") },
	"when":  func(t time.Time) string { return t.UTC().Format("2 January 2006, 15:04 UTC") },
}).ParseFS(files, "pages.html"))

// archive is an export under way.
type archive struct {
	service *osn.Service
	session string
	zip     *zip.Writer
	began   time.Time
}

// Write writes the data of the member whose session this is. It stops if that
// session ends. After an error, what was written is no whole ZIP file.
func Write(ctx context.Context, w io.Writer, service *osn.Service, session string) error {
	a := archive{service: service, session: session, zip: zip.NewWriter(w), began: time.Now().UTC()}
	parts, err := a.writeContent(ctx)
	if err != nil {
		return err
	}
	if err := a.writeAccount(ctx, parts); err != nil {
		return err
	}
	if err := a.writeWall(ctx); err != nil {
		return err
	}
	return a.zip.Close()
}

// read runs use in a snapshot, and returns the viewer for whom it did.
func (a archive) read(ctx context.Context, use func(context.Context, *osn.Snapshot, osn.Account) error) (osn.Viewer, error) {
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	session, err := a.service.Resume(ctx, a.session)
	if err != nil {
		return osn.Viewer{}, err
	}
	return session.Viewer, a.service.Read(ctx, session.Viewer, func(snap *osn.Snapshot) error { return use(ctx, snap, session.Account) })
}

func (a archive) add(name string, method uint16, write func(io.Writer) error) error {
	w, err := a.zip.CreateHeader(&zip.FileHeader{Name: name, Method: method, Modified: a.began})
	if err == nil {
		err = write(w)
	}
	if err != nil {
		return fmt.Errorf("export %s: %w", name, err)
	}
	return nil
}

func addJSON[T any](a archive, name string, value T) error {
	return a.add(name, zip.Deflate, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	})
}

func addPage[T any](a archive, name, template string, value T) error {
	return a.add(name, zip.Deflate, func(w io.Writer) error { return pages.ExecuteTemplate(w, template, value) })
}

// addFile leaves out a file that has been deleted since it was listed.
func (a archive) addFile(ctx context.Context, v osn.Viewer, f file) error {
	opened, err := a.service.OpenOwnMedia(ctx, v, f.id)
	if err != nil {
		if osn.Describe(err).Code == osn.NotFound {
			return nil
		}
		return err
	}
	return a.add(f.Path, zip.Store, func(w io.Writer) error {
		_, err := io.Copy(w, opened.Content(ctx))
		return err
	})
}
