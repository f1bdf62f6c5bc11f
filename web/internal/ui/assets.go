package ui

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io/fs"
	"path"
)

// Asset is a file that pages link to. It is the same for everyone.
type Asset struct {
	ContentType string
	Content     []byte
	// Version changes with Content, and is the parameter "v" of its address.
	Version string
}

// source says which files, joined, make an asset.
type source struct{ name, contentType, pattern string }

// loadAssets gathers the styles as one sheet, the logo, and each script under its own name.
func loadAssets() (map[string]Asset, error) {
	sources := []source{
		{"lamplight.css", "text/css; charset=utf-8", "styles/*.css"},
		{"lamp.svg", "image/svg+xml", "images/lamp.svg"},
	}
	scripts, err := fs.Glob(files, "scripts/*.js")
	if err != nil {
		return nil, err
	}
	for _, script := range scripts {
		sources = append(sources, source{path.Base(script), "text/javascript; charset=utf-8", script})
	}

	assets := map[string]Asset{}
	for _, source := range sources {
		names, err := fs.Glob(files, source.pattern)
		if err != nil {
			return nil, err
		}
		var content []byte
		for _, name := range names {
			part, err := files.ReadFile(name)
			if err != nil {
				return nil, err
			}
			content = append(content, part...)
		}
		sum := sha256.Sum256(content)
		assets[source.name] = Asset{source.contentType, content, hex.EncodeToString(sum[:6])}
	}
	return assets, nil
}

// Asset returns the asset with this name, if there is one.
func (u *UI) Asset(name string) (Asset, bool) {
	asset, ok := u.assets[name]
	return asset, ok
}

func (u *UI) assetURL(name string) (string, error) {
	asset, ok := u.assets[name]
	if !ok {
		return "", fmt.Errorf("there is no asset %q", name)
	}
	return "/assets/" + name + "?v=" + asset.Version, nil
}
