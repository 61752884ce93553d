package engine

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/base/vector"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func insertVertices(t *testing.T, db *DB, n int) {
	for v := range n {
		exec(t, db, "INSERT VERTEX %d", v)
	}
}

// send gives updates to the current stream by one of the three ways in.
func send(t *testing.T, db *DB, way int, updates []update.Update) {
	switch way {
	case 0:
		exec(t, db, "LOAD %s", file(t, updateLines(updates)))
	case 1:
		for _, u := range updates {
			exec(t, db, "%s EDGE (%d, %d)", []string{"INSERT", "DELETE"}[u.Op], u.Src, u.Dst)
		}
	default:
		var list []Update
		for _, u := range updates {
			list = append(list, Update{Src: strconv.Itoa(int(u.Src)), Dst: strconv.Itoa(int(u.Dst)), Delete: u.Op != update.Insert})
		}
		check(t, db.Apply(t.Context(), "", list))
	}
}

// holdToOracle checks the bounds of every certain answer about g.
func holdToOracle(t *testing.T, db *DB, g graphtest.Graph, using string) {
	t.Helper()
	_, components := g.Components()
	truths := map[string]int{"components": components}
	if using == "" {
		truths["mincut"], truths["matching"] = int(g.Simple().MinCut()), g.MaxMatching()
		truths["edges"], truths["distance(0, 1)"] = len(g.Simple().Edges), g.Hops(0)[1]
	}
	for question, truth := range truths {
		results, err := db.Exec(t.Context(), fmt.Sprintf("SELECT %s FROM g %s", question, using))
		check(t, err)
		a := results[0].Answers[0]
		lower, hasLower := value.Number(a.Lower)
		upper, hasUpper := value.Number(a.Upper)
		holds := (!hasLower || lower <= float64(truth)) && (!hasUpper || float64(truth) <= upper)
		if truth < 0 {
			holds = !hasUpper
		} else if a.Guarantee == "exact" {
			holds = a.Value == int64(truth)
		}
		if !holds && a.Guarantee != "estimate" {
			t.Fatalf("%s is %d, but got %+v", question, truth, a)
		}
	}
}

// The reserve is small, so that it goes in the middle of the stream, often with summaries damaged.
func TestAnswersHoldAcrossTheLossOfTheReserve(t *testing.T) {
	for seed := range graphtest.Runs(30, 1000) {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			rng := graphtest.Rand(seed)
			g := graphtest.Random(rng, 16, 10+rng.IntN(50))
			updates := g.Stream(rng, graphtest.Noise{Repeats: 10, Decoys: rng.IntN(30)})
			db := open(t, Options{Seed: uint64(seed)})
			exec(t, db, "CREATE STREAM g WITH CONNECTIVITY(k=2), SKETCH CONNECTIVITY(keep=0), SPANNER, MATCHING(spares=1), EXACT(edges=%d)", rng.IntN(70))
			insertVertices(t, db, g.N)
			done := 0
			for part := range slices.Chunk(updates, 1+rng.IntN(40)) {
				send(t, db, rng.IntN(3), part)
				if done += len(part); rng.IntN(2) == 0 || done == len(updates) {
					for _, using := range []string{"", "USING SKETCH CONNECTIVITY", "USING SPANNER"} {
						holdToOracle(t, db, graphtest.Replay(g.N, updates[:done]), using)
					}
				}
			}
		})
	}
}

func TestMergedShardsHoldToTheOracle(t *testing.T) {
	for seed := range graphtest.Runs(30, 1000) {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			rng := graphtest.Rand(seed)
			g := graphtest.Random(rng, 16, 10+rng.IntN(50))
			updates := g.Stream(rng, graphtest.Noise{Repeats: 10, Decoys: rng.IntN(2) * 20})
			db := open(t, Options{})
			declaration := fmt.Sprintf("CONNECTIVITY(k=2), SKETCH CONNECTIVITY(keep=0), SPANNER, MATCHING, EXACT(edges=%d)", rng.IntN(120))
			exec(t, db, "CREATE STREAM g WITH %s", declaration)
			insertVertices(t, db, g.N)
			shards := slices.Collect(slices.Chunk(updates, 25))
			rng.Shuffle(len(shards), func(i, j int) { shards[i], shards[j] = shards[j], shards[i] })
			for _, shard := range shards {
				sql := fmt.Sprintf("LOAD %s (partial=true)", file(t, updateLines(shard)))
				if rng.IntN(3) > 0 {
					sql = fmt.Sprintf("CREATE STREAM h WITH %s; %s; MERGE h INTO g; DROP STREAM h", declaration, sql)
				}
				if _, err := db.Exec(t.Context(), sql+[]string{"", "; SELECT components"}[rng.IntN(2)]); err != nil {
					expectError(t, err, "partial shard")
					return
				}
			}
			for _, using := range []string{"", "USING SKETCH CONNECTIVITY", "USING SPANNER"} {
				holdToOracle(t, db, g, using)
			}
		})
	}
}

// One DB stays in memory and never fails. The other is stored, guarded, failed and reopened.
func TestFailuresAndReopeningLeaveNoTrace(t *testing.T) {
	const (
		declaration = "SPANNER, MATCHING(spares=1), MST, SKETCH CONNECTIVITY(keep=2), TRIANGLES(edges=20), WINDOW 30 (exact=10)"
		everything  = "SELECT vertices, edges, components, matching, mst_weight, triangles; SELECT * FROM spanner; SELECT components, matching WINDOW"
	)
	for seed := range graphtest.Runs(6, 300) {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			rng := graphtest.Rand(seed)
			updates := graphtest.Random(rng, 24, 70).Stream(rng, graphtest.Noise{Repeats: 10, Decoys: 15})
			options := Options{Path: filepath.Join(t.TempDir(), "g.db"), MemoryLimit: int64(seed % 2 << 30)}
			plain, tried := open(t, Options{}), open(t, options)
			create := fmt.Sprintf("CREATE STREAM g WITH %s, EXACT(edges=%d)", declaration, rng.IntN(90))
			exec(t, plain, "%s", create)
			exec(t, tried, "%s", create)
			for part := range slices.Chunk(updates, 3+rng.IntN(10)) {
				way := rng.IntN(3)
				send(t, plain, way, part)
				send(t, tried, way, part)
				switch rng.IntN(3) {
				case 0:
					check(t, tried.Close())
					tried = open(t, options)
				case 1:
					_, err := tried.Exec(t.Context(), "LOAD "+file(t, "+ new names\n"+updateLines(updates)+"+ lonely\n"))
					expectError(t, err, "lonely")
				}
				if rng.IntN(2) == 0 {
					expect(t, tried, everything, exec(t, plain, everything))
				}
			}
		})
	}
}

func TestThreadsAndVectorsDoNotChangeTheOutput(t *testing.T) {
	usable := vector.Usable
	defer func() { vector.Usable = usable }()
	rng := graphtest.Rand(1)
	edges := file(t, updateLines(graphtest.Skewed(rng, 13, 60_000).Stream(rng, graphtest.Noise{Repeats: 20_000})))
	var outputs []string
	for i, threads := range []int{1, 2, 5, 2} {
		vector.Usable = usable && i < 3
		outputs = append(outputs, exec(t, open(t, Options{Threads: threads}), `
			CREATE STREAM g WITH SPANNER, SKETCH CONNECTIVITY(keep=4), MATCHING, TRIANGLES(edges=20000), WINDOW 10000, EXACT(edges=30000);
			LOAD %s; SELECT edges, components, matching, triangles; SELECT * FROM g.forest; SELECT * FROM g.spanner; SELECT triangles FROM g WINDOW`, edges))
	}
	if len(slices.Compact(outputs)) != 1 || strings.Count(outputs[0], "\n") < pageRows {
		t.Error("the outputs differ, or are too short to have pages")
	}
}
