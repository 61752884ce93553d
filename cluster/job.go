package main

import (
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/parser"
)

// job is what every step needs to know. Beam sends it to the workers as JSON.
type job struct {
	Create      string
	LoadOptions string
	Seed        uint64
	Output      string
	Scratch     string
	FanIn       int

	// Prefix starts the path of each summary between merges. It is new for each run.
	Prefix string
}

// part is a file and its place in the order of the inputs, or of a level of merges.
// Only parts travel through Beam, so a summary can be of any size.
type part struct {
	Index int
	Path  string
}

// run builds the stream from the files that match the patterns, and waits for it.
func (j job) run(ctx context.Context, patterns []string) (shards, merges int, err error) {
	if err := j.check(ctx); err != nil {
		return 0, 0, err
	}
	inputs, err := listInputs(ctx, patterns)
	if err != nil {
		return 0, 0, err
	}
	if j.Output, err = absolute(j.Output); err != nil {
		return 0, 0, err
	}
	if slices.Contains(inputs, j.Output) {
		return 0, 0, fmt.Errorf("the output, %s, is also an input", j.Output)
	}
	j.Prefix = j.Output + "."
	if j.Scratch != "" {
		if j.Prefix, err = absolute(j.Scratch); err != nil {
			return 0, 0, err
		}
		j.Prefix = strings.TrimSuffix(j.Prefix, "/") + "/"
	}
	j.Prefix += "part-" + rand.Text()[:10] + "-"
	defer removeAll(context.WithoutCancel(ctx), j.Prefix)

	pipeline, merges := j.pipeline(inputs)
	return len(inputs), merges, beamx.Run(ctx, pipeline)
}

// check finds, before any worker starts, a declaration that is wrong or cannot be merged.
func (j job) check(ctx context.Context) error {
	statement, err := parser.Parse(j.Create)
	if err != nil {
		return fmt.Errorf("--create: %w", err)
	}
	if _, creates := statement.(*ast.Create); !creates {
		return fmt.Errorf("--create must be one statement of the form CREATE STREAM g [WITH ...]")
	}
	return j.inScratch(func(w *scratch) error {
		empty := w.path("empty")
		if err := w.exec(ctx, j.Create); err != nil {
			return fmt.Errorf("--create: %w", err)
		}
		if err := w.save(ctx, empty); err != nil {
			return err
		}
		return w.merge(ctx, empty)
	})
}

func (j job) pipeline(inputs []string) (pipeline *beam.Pipeline, merges int) {
	pipeline, scope := beam.NewPipelineWithRoot()
	files := make([]part, len(inputs))
	for i, path := range inputs {
		files[i] = part{i, path}
	}
	parts := beam.ParDo(scope, &summarise{j}, beam.Reshuffle(scope, beam.CreateList(scope, files)))
	for count, level := len(files), 1; count > 1; level++ {
		step := scope.Scope(fmt.Sprint("merge level ", level))
		groups := beam.GroupByKey(step, beam.ParDo(step, &assignGroup{j.FanIn}, parts))
		parts = beam.ParDo(step, &combine{j, count}, groups)
		groupCount := (count + j.FanIn - 1) / j.FanIn
		if merges += groupCount; count%j.FanIn == 1 {
			merges-- // a group of one is passed on as it is
		}
		count = groupCount
	}
	beam.ParDo0(scope, &publish{j.Output}, parts)
	return pipeline, merges
}
