package engine

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/sql/value"
)

// On a ring, the components follow from where the cuts are.
func TestAWatchFollowsTheCutsOfARing(t *testing.T) {
	const n, changes = 3000, 600
	var start, feed strings.Builder
	var want []string
	for v := range n {
		fmt.Fprintf(&start, "v%04d v%04d\n", v, (v+1)%n)
	}
	rng, cuts := rand.New(rand.NewPCG(1, 4)), []int{}
	for step := range changes {
		sign, v := "-", rng.IntN(n)
		if len(cuts) > step%7 || slices.Contains(cuts, v) {
			i := rng.IntN(len(cuts))
			sign, v = "+", cuts[i]
			cuts = slices.Delete(cuts, i, i+1)
		} else {
			cuts = slices.Sorted(slices.Values(append(cuts, v)))
		}
		fmt.Fprintf(&feed, "%s v%04d v%04d\n", sign, v, (v+1)%n)
		size, first, largest := n, 0, 0
		for i, cut := range cuts {
			length := (cuts[(i+1)%len(cuts)]-cut+n-1)%n + 1
			if largest = max(largest, length); (n/2-cut-1+n)%n < length {
				if size = length; cut+length < n {
					first = cut + 1
				}
			}
		}
		want = append(want, spellRow([]any{
			int64(n + step + 1), nil, int64(max(len(cuts), 1)), int64(max(largest, size)), int64(size), Vertex(fmt.Sprintf("v%04d", first)), true,
		}))
	}
	folder := t.TempDir()
	check(t, os.WriteFile(filepath.Join(folder, "start.txt"), []byte(start.String()), 0o600))
	check(t, os.WriteFile(filepath.Join(folder, "feed.txt"), []byte(feed.String()), 0o600))
	for _, with := range []string{"", "WITH SKETCH CONNECTIVITY, EXACT(edges=0)"} {
		got := exec(t, open(t, Options{}), `CREATE STREAM g %s; LOAD %s INTO g;
			WATCH SELECT components, largest_component, component_size('v1500'), component('v1500'),
				oldest('v1500') = component('v1500') FROM g EVERY 1 EDGES; LOAD %s INTO g`,
			with, value.Quote(filepath.Join(folder, "start.txt")), value.Quote(filepath.Join(folder, "feed.txt")))
		rows := strings.Split(got, "\n")
		for i, row := range want {
			if len(rows) != len(want) || rows[i] != row {
				t.Fatalf("%q gives %d rows, with %s for %s", with, len(rows), rows[min(i, len(rows)-1)], row)
			}
		}
	}
}

func TestLargeTablesAreInOrderOfName(t *testing.T) {
	const pairs = 12_000
	rng := rand.New(rand.NewPCG(2, 4))
	var file strings.Builder
	var vertices, edges [][2]string
	for i := range pairs {
		ends := []string{fmt.Sprintf("%08x-0000-4000-8000-%012x", rng.Uint32(), i), fmt.Sprintf([]string{"%d", "1%015d", "user%d", "%032X"}[i%4], i)}
		fmt.Fprintf(&file, "%s,%s\n", ends[0], ends[1])
		slices.SortFunc(ends, value.CompareNames)
		vertices, edges = append(vertices, [2]string{ends[0], ends[0]}, [2]string{ends[1], ends[0]}), append(edges, [2]string(ends))
	}
	in, out := filepath.Join(t.TempDir(), "pairs.csv"), filepath.Join(t.TempDir(), "out.csv")
	check(t, os.WriteFile(in, []byte("src,dst\n"+file.String()), 0o600))
	for _, threads := range []int{1, 3} {
		db := open(t, Options{Threads: threads})
		exec(t, db, "CREATE STREAM g; LOAD %s INTO g", value.Quote(in))
		for query, rows := range map[string][][2]string{"g.vertices": vertices, "(SELECT src, dst FROM g.edges)": edges} {
			slices.SortFunc(rows, func(a, b [2]string) int { return value.CompareNames(a[0], b[0]) })
			exec(t, db, "COPY %s TO %s", query, value.Quote(out))
			written, err := os.ReadFile(out)
			check(t, err)
			lines := strings.Fields(string(written))[1:]
			if !slices.EqualFunc(lines, rows, func(line string, row [2]string) bool { return line == row[0]+","+row[1] }) {
				t.Errorf("%s on %d threads has other rows", query, threads)
			}
		}
	}
}
