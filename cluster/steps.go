package main

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
)

// A runner may run any step twice. Each attempt starts from an empty database and
// writes a file of its own, and a merge takes exactly one file for each index,
// so nothing is ever counted twice.

func init() {
	register.DoFn2x2[context.Context, part, part, error](&summarise{})
	register.DoFn1x2[part, int, part](&assignGroup{})
	register.DoFn3x2[context.Context, int, func(*part) bool, part, error](&combine{})
	register.DoFn2x1[context.Context, part, error](&publish{})
	register.Iter1[part]()
}

// summarise turns an input file, or a share of one, into a saved stream.
type summarise struct{ Job job }

func (s *summarise) ProcessElement(ctx context.Context, input part) (part, error) {
	return s.Job.produce(ctx, input.Index, func(w *scratch) error {
		if err := w.exec(ctx, s.Job.Create); err != nil {
			return err
		}
		return w.withLocal(ctx, input.Path, func(local string) error { return w.exec(ctx, s.Job.load(local, input.Share)) })
	})
}

// assignGroup sends neighbouring parts to the same merge.
type assignGroup struct{ FanIn int }

func (a *assignGroup) ProcessElement(p part) (int, part) { return p.Index / a.FanIn, p }

// combine merges one group of a level that has Count parts.
type combine struct {
	Job   job
	Count int
}

func (c *combine) ProcessElement(ctx context.Context, group int, next func(*part) bool) (part, error) {
	first := group * c.Job.FanIn
	paths := make([]string, min(c.Job.FanIn, c.Count-first))
	for p := (part{}); next(&p); {
		paths[p.Index-first] = p.Path
	}
	for i, path := range paths {
		if path == "" {
			return part{}, fmt.Errorf("the runner did not deliver part %d", first+i)
		}
	}
	if len(paths) == 1 {
		return part{Index: group, Path: paths[0]}, nil
	}
	return c.Job.produce(ctx, group, func(w *scratch) error {
		add := w.restore
		for _, path := range paths {
			if err := w.withLocal(ctx, path, func(local string) error { return add(ctx, local) }); err != nil {
				return err
			}
			add = w.merge
		}
		return nil
	})
}

// produce saves the stream that build makes, where every worker can read it.
func (j job) produce(ctx context.Context, index int, build func(*scratch) error) (part, error) {
	made := part{Index: index, Path: j.Prefix + rand.Text()}
	return made, j.inScratch(func(w *scratch) error {
		if err := build(w); err != nil {
			return err
		}
		local := w.path("result")
		if err := w.save(ctx, local); err != nil {
			return err
		}
		return copyFile(ctx, local, made.Path)
	})
}

// publish puts the last part where the user asked for it.
type publish struct{ Job job }

func (p *publish) ProcessElement(ctx context.Context, result part) error {
	if err := copyFile(ctx, result.Path, p.Job.Output); err != nil {
		return err
	}
	return writeFile(ctx, p.Job.receipt(), func(out io.Writer) error {
		_, err := io.WriteString(out, p.Job.Output)
		return err
	})
}
