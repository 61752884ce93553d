package solve

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func TestComponentsFollowUpdates(t *testing.T) {
	for seed := range uint64(6) {
		rng, dict, copies := rand.New(rand.NewPCG(seed, 2)), names.New(1), map[graph.Pair]int{}
		var c Components
		reads, questions, n := 0, 0, []int{24, 90}[seed%2]
		edges := func(yield func([]graph.Edge) bool) {
			reads++
			yield(graph.UnitEdges(slices.Sorted(maps.Keys(copies))))
		}
		for step := range 900 {
			var b update.Batch
			for range 1 + step%300/299*200 {
				u := update.Update{Src: dict.Intern(fmt.Sprint("v", rng.IntN(n))), Dst: dict.Intern(fmt.Sprint("v", rng.IntN(n)))}
				if present := slices.Sorted(maps.Keys(copies)); len(present) > 0 && rng.IntN(100) < 25+step/15 {
					u.Src, u.Dst = present[rng.IntN(len(present))].Ends()
					u.Op = update.DeleteSpare
				}
				switch pair := graph.PairOf(u.Src, u.Dst); {
				case u.Src == u.Dst:
					continue
				case u.Op == update.Insert:
					copies[pair]++
				case copies[pair] == 1:
					u.Op = update.Delete
					delete(copies, pair)
				default:
					copies[pair]--
				}
				b.Append(u)
			}
			c.Follow(&b)
			q := summary.Question{Topic: summary.ComponentTopics[rng.IntN(len(summary.ComponentTopics))]}
			q.Vertices = []uint32{rng.Uint32N(uint32(dict.Len())), rng.Uint32N(uint32(dict.Len()))}
			got := c.Answer(dict, edges, q)
			want, _ := New(dict, graph.UnitEdges(slices.Collect(maps.Keys(copies)))).Answer(context.Background(), q)
			if questions++; !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d, step %d: %v is %v, want %v", seed, step, q, got, want)
			}
		}
		if reads > questions/10 {
			t.Errorf("seed %d: %d questions read the edges %d times", seed, questions, reads)
		}
	}
}
