package main

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
	"github.com/edgewise/edgewise/internal/graph"
)

// truth holds a workload's true answers, by question.
type truth map[string]int64

// generator writes a file, the same bytes every time, and returns its true answers.
type generator func(out *bufio.Writer, rng *rand.Rand) truth

type workload struct {
	file  string
	write generator
}

var workloads = map[string]workload{
	"dense":            {"dense.bin", churn(1<<13, 50_000_000)},
	"medium":           {"medium.bin", churn(1<<16, 100_000_000)},
	"medium-tenth":     {"medium-tenth.bin", churn(1<<16, 10_000_000)},
	"sparse":           {"sparse.bin", churn(1<<18, 10_000_000)},
	"rmat16":           {"rmat16.el", rmat(16, "")},
	"rmat20":           {"rmat20.el", rmat(20, "")},
	"rmat20-named":     {"rmat20-named.el", rmat(20, "user_")},
	"people":           {"people.csv", people(10_000_000)},
	"people-parquet":   {"people.parquet", asParquet(people(10_000_000))},
	"people-tenth":     {"people-tenth.csv", people(1_000_000)},
	"statements":       {"statements.sql", statements(100, 1_000_000)},
	"statements-large": {"statements-large.sql", statements(100_000, 1_000_000)},
}

func truthPath(folder, name string) string { return filepath.Join(folder, name+".json") }

func writeWorkload(folder, name string) error {
	w, known := workloads[name]
	if !known {
		return fmt.Errorf("there is no workload %s", name)
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	var answers truth
	err := atomicfile.Write(filepath.Join(folder, w.file), func(file io.Writer) error {
		out := bufio.NewWriterSize(file, 1<<20)
		answers = w.write(out, rand.New(rand.NewPCG(20, 26)))
		return out.Flush()
	})
	if err != nil {
		return err
	}
	return atomicfile.Write(truthPath(folder, name), func(file io.Writer) error { return json.NewEncoder(file).Encode(answers) })
}

// churn is a binary stream of random updates, a quarter of them deletions. It ends by
// cutting the first 64 vertices off, so that an answer that ignores deletions is wrong.
func churn(vertices uint32, updates int) generator {
	const island = 64
	return func(out *bufio.Writer, rng *rand.Rand) truth {
		var log, live []graph.Pair
		var deleted []bool
		present := map[graph.Pair]uint64{} // a bit for each of 64 neighbouring pairs
		for len(log) < updates {
			var pair graph.Pair
			deletion := len(live) > 0 && rng.IntN(4) == 0
			if deletion {
				at, last := rng.IntN(len(live)), len(live)-1
				pair, live[at], live = live[at], live[last], live[:last]
			} else {
				for u, v := pair.Ends(); u == v || present[pair/64]>>(pair%64)&1 == 1; u, v = pair.Ends() {
					pair = graph.PairOf(rng.Uint32N(vertices), rng.Uint32N(vertices))
				}
				live = append(live, pair)
			}
			present[pair/64] ^= 1 << (pair % 64)
			log, deleted = append(log, pair), append(deleted, deletion)
		}
		kept := live[:0]
		for _, pair := range live {
			if u, v := pair.Ends(); u < island && v >= island {
				log, deleted = append(log, pair), append(deleted, true)
			} else {
				kept = append(kept, pair)
			}
		}
		order := binary.LittleEndian
		out.Write(order.AppendUint64(order.AppendUint32(nil, vertices), uint64(len(log))))
		for i, pair := range log {
			record := append(out.AvailableBuffer(), 0)
			if deleted[i] {
				record[0] = 1
			}
			u, v := pair.Ends()
			out.Write(order.AppendUint32(order.AppendUint32(record, u), v))
		}
		return truth{"components": countComponents(int(vertices), kept)}
	}
}

// farVertex is where the distance from vertex 0 is measured to.
const farVertex = 600_000

// rmat is a shuffled text list of 16 draws to a vertex from the Graph500 distribution,
// without repeats. Vertices are numbered as they are first drawn.
func rmat(scale int, prefix string) generator {
	return func(out *bufio.Writer, rng *rand.Rand) truth {
		numbers, vertices := make([]uint32, 1<<scale), uint32(0)
		seen := map[graph.Pair]bool{}
		var lines [][2]uint32
		var pairs []graph.Pair
		for range 16 << scale {
			var ends [2]uint32
			for range scale {
				quadrant := uint32(0)
				for draw := rng.IntN(100); quadrant < 3 && draw >= [...]int{57, 76, 95}[quadrant]; {
					quadrant++
				}
				ends = [2]uint32{ends[0]<<1 | quadrant>>1, ends[1]<<1 | quadrant&1}
			}
			pair := graph.PairOf(ends[0], ends[1])
			if ends[0] == ends[1] || seen[pair] {
				continue
			}
			seen[pair] = true
			for i, v := range ends {
				if numbers[v] == 0 {
					vertices++
					numbers[v] = vertices
				}
				ends[i] = numbers[v] - 1
			}
			lines, pairs = append(lines, ends), append(pairs, graph.PairOf(ends[0], ends[1]))
		}
		rng.Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
		for _, ends := range lines {
			fmt.Fprintf(out, "%s%d %[1]s%[3]d\n", prefix, ends[0], ends[1])
		}
		answers := truth{
			"components": countComponents(int(vertices), pairs), "triangles": countTriangles(int(vertices), pairs),
			"distance": countHops(int(vertices), pairs, 0, min(farVertex, vertices-1)),
			"cores":    sumCores(int(vertices), pairs), "proven": 1,
		}
		if answers["components"] > 1 {
			answers["mincut"] = 0
		}
		return answers
	}
}

// statements is a script that builds a path, and then inserts a chord, asks a question
// and deletes the chord, again and again.
func statements(vertices, count int) generator {
	return func(out *bufio.Writer, rng *rand.Rand) truth {
		out.WriteString("CREATE STREAM g; INSERT EDGE (0, 1)")
		for v := 2; v < vertices; v++ {
			fmt.Fprintf(out, ", (%d, %d)", v-1, v)
		}
		out.WriteString(" INTO g; SELECT components FROM g;\n")
		for range count / 3 {
			u := rng.IntN(vertices - 2)
			v := u + 2 + rng.IntN(vertices-u-2)
			fmt.Fprintf(out, "INSERT EDGE (%d, %d) INTO g;\nSELECT connected(%d, %d) FROM g;\nDELETE EDGE (%[1]d, %[2]d) FROM g;\n",
				u, v, rng.IntN(vertices), rng.IntN(vertices))
		}
		out.WriteString("SELECT components FROM g;\n")
		return truth{"components": 1}
	}
}
