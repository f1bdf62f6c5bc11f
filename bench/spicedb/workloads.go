package main

import (
	"bytes"
	"context"
	"fmt"

	"github.com/lamplight/lamplight/bench/internal/world"
	"github.com/lamplight/lamplight/internal/synthetic"
)

const (
	users       = 15_000
	chainLength = 50
)

// workload is one kind of read, with instances to take in turn.
type workload struct {
	name  string
	posts []world.Post
}

func (w workload) questions(s *site) []question {
	return each(w.posts, func(p world.Post) question {
		return question{s.handles[p.Reader.Key], p.Reader.Viewer, s.objects[p.PublicID]}
	})
}

func generateSite(ctx context.Context, lab *world.Lab, seed uint64) (*world.Site, error) {
	graph, err := synthetic.New(users, seed)
	if err != nil {
		return nil, err
	}
	var edges bytes.Buffer
	if err := graph.WriteEdges(&edges); err != nil {
		return nil, err
	}
	return lab.Load(ctx, &edges)
}

// addWorkloads makes what lamplight bench reads, in the same way.
func addWorkloads(ctx context.Context, site *world.Site) ([]workload, error) {
	posts, err := site.Posts(ctx, 100)
	if err != nil {
		return nil, err
	}
	all := []workload{{"one post", posts}}
	for _, size := range []int{1_000, 10_000} {
		trees, err := site.Trees(ctx, 2, size)
		if err != nil {
			return nil, err
		}
		all = append(all, workload{fmt.Sprint("tree of ", size), each(trees, func(t world.Tree) world.Post { return t.Post })})
	}
	chains, err := site.Chains(ctx, 10, chainLength)
	if err != nil {
		return nil, err
	}
	if copies := len(chains[0]) - 1; copies != chainLength {
		return nil, fmt.Errorf("the longest chain has only %d copies; try another seed", copies)
	}
	last := each(chains, func(c world.Chain) world.Post { return c[chainLength] })
	return append(all, workload{fmt.Sprint("chain of ", chainLength), last}), nil
}
