package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"

	"github.com/edgewise/edgewise/internal/sql/value"
)

func TestOneLargeFileIsSplit(t *testing.T) {
	needRunner(t)
	const declare, options, where = "CREATE STREAM g WITH EXACT", "id='id', keys='email,phone', null='NA'", "score >= 2"
	const questions = "SELECT vertices, edges, components, largest_component FROM g"
	folder := t.TempDir()
	csv, parquet := filepath.Join(folder, "in.csv"), filepath.Join(folder, "job", "in.parquet")
	rows := []byte("id,email,phone,score\n")
	for i := range 140_000 { // two row groups
		rows = fmt.Appendf(rows, "%d,%d,%s,%d\n", i, i*7919%50_000, []string{"NA", "", strconv.Itoa(i / 9)}[i%3], i%10)
	}
	check(t, os.WriteFile(csv, rows, 0o644))
	check(t, os.Mkdir(filepath.Dir(parquet), 0o755))
	check(t, os.WriteFile(filepath.Join(folder, "job", "_SUCCESS"), nil, 0o644))
	want := answers(t, fmt.Sprintf("%s; LOAD %s (%s) WHERE %s; %s", declare, value.Quote(csv), options, where, questions))
	answers(t, fmt.Sprintf("COPY (SELECT * FROM %s) TO %s", value.Quote(csv), value.Quote(parquet)))
	for input, file := range map[string]string{csv: csv, filepath.Dir(parquet): parquet} {
		size, err := sizeOf(t.Context(), file)
		check(t, err)
		j := job{Create: declare, LoadOptions: options, Where: where, SplitSize: size/3 + 1, Seed: 3, FanIn: 4, Output: filepath.Join(folder, "g.stream")}
		shards, _, err := j.run(t.Context(), []string{input})
		check(t, err)
		if got := answers(t, "RESTORE g FROM "+value.Quote(j.Output)+";"+questions); got != want || shards != 3 {
			t.Errorf("%s in %d shares: got %s, want %s", input, shards, got, want)
		}
	}
}

func init() {
	// Beam's runners return just this for a job that was cancelled.
	beam.RegisterRunner("cancelled", func(context.Context, *beam.Pipeline) (beam.PipelineResult, error) { return nil, nil })
}

func TestNoSuccessWithoutAnOutput(t *testing.T) {
	defer flag.Set("runner", flag.Lookup("runner").Value.String())
	check(t, flag.Set("runner", "cancelled"))
	j := job{Create: create, FanIn: 2, Output: filepath.Join(t.TempDir(), "g.stream")}
	check(t, os.WriteFile(j.Output, []byte("from an earlier run"), 0o644))
	expect := func(j job, cause string) {
		if _, _, err := j.run(t.Context(), []string{writeShards(t, 2, 0)}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q in it", err, cause)
		}
	}
	expect(j, "cancelled")
	j.LoadOptions = "keys='email'"
	expect(j, "--load_options")
	*jobopts.Async = true
	defer func() { *jobopts.Async = false }()
	expect(j, "--async")
}
