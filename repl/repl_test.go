package repl_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/repl"
)

func ExampleRun() {
	db, err := engine.Open(engine.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()
	script := "CREATE STREAM g; INSERT EDGE (1, 2), (3, 4); SELECT components FROM g;"
	status := repl.Run(context.Background(), db, repl.Config{
		Stdin: strings.NewReader(script), Stdout: os.Stdout, Stderr: io.Discard, Format: "jsonl",
	})
	fmt.Println("exit status", status)
	// Output:
	// {"components":2}
	// exit status 0
}

// BenchmarkPipedStatements interleaves single insertions, deletions and queries. An op is one statement.
func BenchmarkPipedStatements(b *testing.B) {
	for _, format := range []string{"table", "jsonl"} {
		b.Run(format, func(b *testing.B) {
			const vertices = 2000
			random := rand.New(rand.NewPCG(1, 2))
			script := []byte("CREATE STREAM g;")
			for range b.N/4 + 1 {
				u, v, w := random.IntN(vertices), random.IntN(vertices), random.IntN(vertices)
				script = fmt.Appendf(script, "INSERT EDGE (%d, %d) INTO g;\nINSERT EDGE (%[2]d, %d) INTO g;\n"+
					"DELETE EDGE (%[1]d, %d) FROM g;\nSELECT connected(%[1]d, %[3]d) FROM g;\n", u, v, w)
			}
			db, err := engine.Open(engine.Options{})
			if err != nil {
				b.Fatal(err)
			}
			defer db.Close()
			b.ResetTimer()
			if repl.Run(b.Context(), db, repl.Config{Stdin: bytes.NewReader(script), Stdout: io.Discard, Stderr: io.Discard, Format: format}) != 0 {
				b.Fatal("a statement failed")
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "statements/s")
		})
	}
}
