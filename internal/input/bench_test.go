package input

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/input/formats/numbered"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func benchmarkFile(b *testing.B, path string) {
	var rows int64
	b.ReportAllocs()
	for b.Loop() {
		request := Request{Files: []string{path}, Names: names.New(1), Threads: runtime.GOMAXPROCS(0)}
		report, err := Read(context.Background(), request, func(*update.Batch) error { return nil })
		if err != nil {
			b.Fatal(err)
		}
		rows += report.Rows
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(rows), "ns/row")
}

// BenchmarkRead reads, parses and looks up rows over 100,000 vertices. Give -cpu 1,2 to see it scale.
func BenchmarkRead(b *testing.B) {
	const rows, vertices = 2_000_000, 100_000
	for _, kind := range []struct{ name, header, row string }{
		{"numbers", "", "%d %d\n"},
		{"names", "", "user_%d user_%d\n"},
		{"long-names", "", "member%d@example.org member%d@example.org\n"},
		{"weighted", "", "%d %d 2.5\n"},
		{"csv", "src,dst,weight,time\n", "\"user %d\",\"user %d\",2.5,2024-03-04T10:30:00Z\n"},
		{"jsonl", "", "{\"src\":\"user_%d\",\"dst\":\"user_%d\",\"weight\":2.5}\n"},
		{"zeppelin", zeppelinFile(vertices, rows), ""},
	} {
		b.Run(kind.name, func(b *testing.B) {
			var text strings.Builder
			text.WriteString(kind.header)
			rng := rand.New(rand.NewPCG(1, 2))
			for i := range uint32(rows) {
				if u, v := rng.Uint32N(vertices), rng.Uint32N(vertices); kind.row == "" {
					text.WriteString(zeppelinFile(0, 0, [3]uint32{i % 4 / 3, u, v})[numbered.ZeppelinHeader:])
				} else {
					fmt.Fprintf(&text, kind.row, u, v)
				}
			}
			benchmarkFile(b, writeFile(b, "rows", text.String()))
		})
	}
}

// BenchmarkFile reads the file that EDGEWISE_FILE names.
func BenchmarkFile(b *testing.B) {
	path := os.Getenv("EDGEWISE_FILE")
	if path == "" {
		b.Skip("EDGEWISE_FILE is not set")
	}
	benchmarkFile(b, path)
}
