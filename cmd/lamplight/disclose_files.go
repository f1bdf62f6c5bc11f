package main

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/graphapi"
)

// readQueries returns the texts that an argument stands for. Every query has a
// bracket, so an argument with none can only be a file or a folder.
func readQueries(argument string, stdin io.Reader) ([]graphapi.File, error) {
	if argument == "-" {
		text, err := readSmall("standard input", stdin)
		return []graphapi.File{{Name: "stdin", Text: text}}, err
	}
	switch info, err := os.Stat(argument); {
	case err != nil && strings.ContainsAny(argument, "{("):
		return []graphapi.File{{Name: "argument", Text: []byte(argument)}}, nil
	case err == nil && info.IsDir():
		files, err := readFolder(argument, nil)
		if err == nil && len(files) == 0 {
			err = fmt.Errorf("%s holds no .graphql or .gql file", argument)
		}
		return files, err
	}
	text, err := readSmallFile(argument)
	return []graphapi.File{{Name: argument, Text: text}}, err
}

// readFolder reads the GraphQL files in a folder and below it, by name. It passes
// over what is hidden, and other people's packages. It follows links, lest a check
// pass because it missed a query, but none back to a folder above.
func readFolder(folder string, above []fs.FileInfo) ([]graphapi.File, error) {
	self, err := os.Stat(folder)
	if err != nil || slices.ContainsFunc(above, func(info fs.FileInfo) bool { return os.SameFile(info, self) }) {
		return nil, err
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var files []graphapi.File
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), ".") || entry.Name() == "node_modules" {
			continue
		}
		path := filepath.Join(folder, entry.Name())
		var found []graphapi.File
		if info, statErr := os.Stat(path); statErr == nil && info.IsDir() {
			found, err = readFolder(path, append(above, self))
		} else if extension := strings.ToLower(filepath.Ext(path)); extension == ".graphql" || extension == ".gql" {
			found = []graphapi.File{{Name: path}}
			found[0].Text, err = readSmallFile(path)
		}
		if err != nil {
			return nil, err
		}
		files = append(files, found...)
	}
	return files, nil
}

func readSmallFile(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return readSmall(name, file)
}

// readSmall reads a text that a person wrote, and not a data file named by mistake.
func readSmall(name string, r io.Reader) ([]byte, error) {
	const maxMiB = 16
	text, err := io.ReadAll(io.LimitReader(r, maxMiB<<20+1))
	if err == nil && len(text) > maxMiB<<20 {
		return nil, fmt.Errorf("%s is larger than %d MiB", name, maxMiB)
	}
	return text, err
}
