package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/memfs"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
)

const (
	create = "CREATE STREAM g WITH SKETCH CONNECTIVITY(k=2, keep=0), SKETCH BIPARTITE, TRIANGLES(edges=900), EXACT(edges=0)"
	// A sample's threshold follows the most edges that it ever had, so only without deletions is it that of one pass.
	ofSketches = "SELECT vertices, edges, guarantee(edges), components, bipartite; SELECT * FROM g.components; SELECT * FROM g.bridges"
	ofSamples  = "SELECT triangles, lower_bound(triangles), guarantee(triangles), clustering"

	isolatedVariable = "EDGEWISE_TEST_ISOLATED"
)

// The embedded runner listens on every interface, so the tests run again in a
// network namespace that has only loopback. Without one, they start no runner.
func TestMain(m *testing.M) {
	isolate := []string{"-rn", "sh", "-c", `ip link set lo up && exec "$@"`, "sh"}
	if os.Getenv(isolatedVariable) != "" || exec.Command("unshare", append(isolate, "true")...).Run() != nil {
		beam.Init()
		os.Exit(m.Run())
	}
	again := exec.Command("unshare", slices.Concat(isolate, os.Args)...)
	again.Env, again.Stdout, again.Stderr = append(os.Environ(), isolatedVariable+"=1"), os.Stdout, os.Stderr
	again.Run()
	os.Exit(again.ProcessState.ExitCode())
}

func needRunner(t *testing.T) {
	switch {
	case os.Getenv(isolatedVariable) != "":
	case os.Getenv("CI") != "":
		t.Fatal("CI must be able to run unshare -rn and ip")
	default:
		t.Skip("the runner needs a network namespace, from unshare -rn and ip")
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// writeShards cuts one stream into files, so that most deletions part from their insertions.
func writeShards(t *testing.T, count, deletions int) (glob string) {
	folder, rng := t.TempDir(), graphtest.Rand(1)
	updates := graphtest.Skewed(rng, 9, 3000).Stream(rng, graphtest.Noise{Repeats: 500, Decoys: deletions})
	for shard := range count {
		var text strings.Builder
		for _, u := range updates[shard*len(updates)/count : (shard+1)*len(updates)/count] {
			fmt.Fprintf(&text, "%c v%d v%d\n", "+-"[u.Op], u.Src, u.Dst)
		}
		check(t, os.WriteFile(filepath.Join(folder, fmt.Sprintf("shard%02d.txt", shard)), []byte(text.String()), 0o644))
	}
	return filepath.Join(folder, "shard*.txt")
}

func answers(t *testing.T, sql string) (text string) {
	db, err := engine.Open(engine.Options{Seed: 3})
	check(t, err)
	defer db.Close()
	results, err := db.Exec(t.Context(), sql)
	check(t, err)
	for _, result := range results {
		text += fmt.Sprintln(result.Rows)
	}
	return text
}

func expectOnePass(t *testing.T, saved, glob, questions string) {
	t.Helper()
	got, want := answers(t, "RESTORE g FROM "+value.Quote(saved)+";"+questions), answers(t, create+"; LOAD "+value.Quote(glob)+";"+questions)
	if got != want || !strings.Contains(want, "estimate") {
		t.Errorf("merged:\n%s\nin one pass, which must be sampling:\n%s", got, want)
	}
}

func TestATreeOfMergesAnswersAsOnePass(t *testing.T) {
	needRunner(t)
	for deletions, questions := range map[int]string{1500: ofSketches, 0: ofSamples} {
		glob, folder := writeShards(t, 7, deletions), t.TempDir()
		j := job{Create: create, Seed: 3, Output: filepath.Join(folder, "g.stream"), FanIn: 2}
		shards, merges, err := j.run(t.Context(), []string{glob, glob})
		check(t, err)
		if left, _ := os.ReadDir(folder); shards != 7 || merges != 6 || len(left) != 1 {
			t.Errorf("%d shards, %d merges, and the files %v", shards, merges, left)
		}
		expectOnePass(t, j.Output, glob, questions)
	}
}

func TestABadRowFailsTheRunByItsPlace(t *testing.T) {
	needRunner(t)
	folder := t.TempDir()
	input := filepath.Join(folder, "bad.txt")
	check(t, os.WriteFile(input, []byte("1 2\n3\n"), 0o644))
	_, _, err := job{Create: create, Output: filepath.Join(folder, "g.stream"), FanIn: 2}.run(t.Context(), []string{input})
	if left, _ := os.ReadDir(folder); err == nil || !strings.Contains(err.Error(), "bad.txt:2") || len(left) != 1 {
		t.Errorf("got %v, and the files %v", err, left)
	}
}

// The scratch files are in an object store here.
func TestARetriedStepCountsOnce(t *testing.T) {
	glob := writeShards(t, 3, 1500)
	inputs, err := listInputs(t.Context(), []string{glob})
	check(t, err)
	j := job{Create: create, Seed: 3, FanIn: 3, Prefix: "memfs://scratch/"}
	var attempts []part
	for i, path := range slices.Concat(inputs, inputs) {
		made, err := (&summarise{j}).ProcessElement(t.Context(), part{Index: i % len(inputs), Path: path})
		check(t, err)
		attempts = append(attempts, made)
	}
	merge := func(parts []part) (part, error) {
		return (&combine{j, len(inputs)}).ProcessElement(t.Context(), 0, func(p *part) bool {
			more := len(parts) > 0
			if more {
				*p, parts = parts[0], parts[1:]
			}
			return more
		})
	}
	if _, err := merge(attempts[:2]); err == nil {
		t.Error("a merge went ahead without one of its parts")
	}
	for range 2 {
		merged, err := merge(attempts)
		check(t, err)
		j.Output = filepath.Join(t.TempDir(), "g.stream")
		check(t, (&publish{j}).ProcessElement(t.Context(), merged))
		expectOnePass(t, j.Output, glob, ofSketches)
	}
}

func TestAWrongDeclarationIsRefusedAtOnce(t *testing.T) {
	for statement, cause := range map[string]string{
		"CREATE STREAM g WITH WINDOW 100": "cannot be merged",
		"CREATE STREAM g WITH SPANER":     "did you mean SPANNER",
		"SELECT 1":                        "CREATE STREAM",
	} {
		if err := (job{Create: statement}).check(t.Context()); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", statement, err)
		}
	}
}
