package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/parser"
)

// job is what every step needs to know. Beam sends it to the workers as JSON.
type job struct {
	Create      string
	LoadOptions string
	Where       string
	SplitSize   int64 // the bytes of a file for one worker; 0 leaves files whole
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
	Share string // of an input that is split, as the option part takes it
}

// run builds the stream from the files that match the patterns, and waits for it.
func (j job) run(ctx context.Context, patterns []string) (shards, merges int, err error) {
	if *jobopts.Async {
		return 0, 0, errors.New("--async cannot be used: this command must outlast the job, to see the output written and to remove the scratch files")
	}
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

	pieces, err := j.split(ctx, inputs)
	if err != nil {
		return 0, 0, err
	}
	pipeline, merges := j.pipeline(pieces)
	if err := beamx.Run(ctx, pipeline); err != nil {
		return 0, 0, cmp.Or(context.Cause(ctx), err)
	}
	// Beam reports no error for a job that was cancelled, and the output may be an earlier run's.
	if _, err := sizeOf(context.WithoutCancel(ctx), j.receipt()); err != nil {
		return 0, 0, fmt.Errorf("the job ended without writing %s: it was cancelled, or its workers do not share this machine's files", j.Output)
	}
	return len(pieces), merges, nil
}

// receipt is the file that the last step writes once the output is in place.
func (j job) receipt() string { return j.Prefix + "done" }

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

func (j job) pipeline(files []part) (pipeline *beam.Pipeline, merges int) {
	pipeline, scope := beam.NewPipelineWithRoot()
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
	beam.ParDo0(scope, &publish{j}, parts)
	return pipeline, merges
}
