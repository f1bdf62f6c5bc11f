package ui

import (
	"path"
	"testing"
)

func TestScriptsAndStylesStayUnder100KB(t *testing.T) {
	assets, err := loadAssets()
	if err != nil {
		t.Fatal(err)
	}
	size := 0
	for name, asset := range assets {
		if kind := path.Ext(name); kind == ".js" || kind == ".css" {
			size += len(asset.Content)
		}
	}
	if size == 0 || size >= 100_000 {
		t.Errorf("they take %d bytes", size)
	}
}
