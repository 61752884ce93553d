package main

import (
	"bufio"
	"io"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/output"
)

// asParquet writes the scored pairs of a CSV workload as COPY would.
func asParquet(pairs generator) generator {
	return func(out *bufio.Writer, rng *rand.Rand) truth {
		in, pipe := io.Pipe()
		answers := make(chan truth, 1)
		go func() {
			lines := bufio.NewWriter(pipe)
			answers <- pairs(lines, rng)
			pipe.CloseWithError(lines.Flush())
		}()
		lines := bufio.NewScanner(in)
		lines.Scan()
		// A failure to write stays in out, whose Flush reports it.
		w, _ := output.New("parquet", out, strings.Split(lines.Text(), ","), output.Options{})
		for lines.Scan() {
			fields := strings.Split(lines.Text(), ",")
			score, _ := strconv.ParseFloat(fields[2], 64)
			w.Row([]any{fields[0], fields[1], score})
		}
		w.Close()
		return <-answers
	}
}
