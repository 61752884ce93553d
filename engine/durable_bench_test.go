package engine

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/edgewise/edgewise/internal/sql/value"
)

// The benchmarks of docs/feeds.md, and of shared syncs. Each row or insertion is one operation, so give -benchtime=Nx.

// waitForRows returns when a feed has read that many.
func waitForRows(b *testing.B, db *DB, rows int, each func()) {
	for {
		results, err := db.Exec(b.Context(), "SHOW FEEDS")
		check(b, err)
		row := results[0].Rows[0]
		if row[3].(int64) >= int64(rows) {
			return
		} else if state := row[6].(string); strings.HasPrefix(state, "stopped") {
			b.Fatal(state)
		}
		time.Sleep(10 * time.Millisecond)
		each()
	}
}

func reportRate(b *testing.B) { b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "rows/s") }

// skewedRow is an edge among a million vertices, of which the low ones have most.
func skewedRow(line []byte, i int) []byte {
	h := uint64(i+1) * 0x9e3779b97f4a7c15
	h = (h ^ h>>31) * 0xbf58476d1ce4e5b9
	line = append(strconv.AppendUint(line, h>>44&(h>>4), 10), ' ')
	return strconv.AppendUint(line, h>>24&(1<<20-1), 10)
}

func newNames(line []byte, i int) []byte { return fmt.Appendf(line, "u%d v%[1]d", i) }

func writeRows(b *testing.B, row func([]byte, int) []byte) string {
	path := filepath.Join(b.TempDir(), "rows.txt")
	file, err := os.Create(path)
	check(b, err)
	out := bufio.NewWriter(file)
	for i := range b.N {
		out.Write(append(row(out.AvailableBuffer(), i), '\n'))
	}
	check(b, out.Flush())
	check(b, file.Sync())
	check(b, file.Close())
	return value.Quote(path)
}

func durableDB(b *testing.B) *DB { return open(b, Options{Path: filepath.Join(b.TempDir(), "g.db")}) }

func BenchmarkDurableFile(b *testing.B) {
	for _, way := range []string{"LOAD", "FEED"} {
		b.Run(way, func(b *testing.B) {
			db, path := durableDB(b), writeRows(b, skewedRow)
			b.ResetTimer()
			if way == "LOAD" {
				exec(b, db, "CREATE STREAM g; LOAD %s", path)
			} else {
				exec(b, db, "CREATE STREAM g; CREATE FEED f INTO g FROM %s", path)
				waitForRows(b, db, b.N, func() {})
			}
			exec(b, db, "SELECT edges")
			reportRate(b)
		})
	}
}

func BenchmarkDurableKafka(b *testing.B) {
	for _, format := range []string{"csv", "json"} {
		b.Run(format, func(b *testing.B) {
			db, topic := durableDB(b), newBroker(b, nil)
			var values []string
			for i := range b.N {
				u, v, _ := strings.Cut(string(skewedRow(nil, i)), " ")
				value := u + "," + v
				if format == "json" {
					value = `{"src":"` + u + `","dst":"` + v + `"}`
				}
				if values = append(values, value); len(values) == 5000 || i == b.N-1 {
					topic.send(int32(i%3), values...)
					values = values[:0]
				}
			}
			b.ResetTimer()
			exec(b, db, "CREATE STREAM g; CREATE FEED f INTO g FROM %s", topic.url())
			waitForRows(b, db, b.N, func() {})
			reportRate(b)
		})
	}
}

func BenchmarkDurableInserts(b *testing.B) {
	for _, writers := range []int{1, 32} {
		b.Run(fmt.Sprint(writers), func(b *testing.B) {
			db := durableDB(b)
			exec(b, db, "CREATE STREAM g")
			b.ResetTimer()
			insertSideBySide(db, writers, b.N/writers)
			reportRate(b)
		})
	}
}

// Each row has two new names. It reports the peaks of the second and of the last quarter.
func BenchmarkDurableWindow(b *testing.B) {
	db, path := durableDB(b), writeRows(b, newNames)
	b.ResetTimer()
	exec(b, db, "CREATE STREAM g WITH WINDOW 100000; CREATE FEED f INTO g FROM %s", path)
	for quarter := 1; quarter <= 4; quarter++ {
		var heap, file int64
		waitForRows(b, db, b.N*quarter/4, func() {
			var stats runtime.MemStats
			runtime.ReadMemStats(&stats)
			db.locked(context.Background(), &db.own, nil, func(r *run) error { file = max(file, r.store.Size()); return nil })
			heap = max(heap, int64(stats.HeapAlloc))
		})
		if quarter%2 == 0 {
			b.ReportMetric(float64(heap)/1e6, fmt.Sprint("heap-MB-q", quarter))
			b.ReportMetric(float64(file)/1e6, fmt.Sprint("file-MB-q", quarter))
		}
	}
	reportRate(b)
}
