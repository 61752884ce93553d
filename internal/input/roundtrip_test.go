package input

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/sql/value"
)

func TestWhatCopyWritesLoadsBack(t *testing.T) {
	awkward := []string{
		"src", "dst", "=1+1", "'=1", "''", "-", "+", "-5", "@a", "#tag", "%", " padded ", "\u00a0", "\ttab", "a,b", "from;to;x", `"`, `a "b"`,
		"two\nlines", "cr\r\nlf", "\ufeffmark", "```", "\x1a", "{x", "007", "1.0", "1", "Zoë", `back\slash`, "\ufffd",
	}
	for _, format := range []output.Format{"csv", "tsv", "json", "jsonl"} {
		var file strings.Builder
		var want []string
		w, err := output.New(format, &file, []string{"src", "dst", "weight"}, output.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for i, src := range awkward {
			dst, weight := awkward[(i+1)%len(awkward)], []float64{-0.125, 1.25e-9, 3e21, 1.234}[i%4]
			w.Row([]any{value.Vertex(src), value.Vertex(dst), weight})
			want = append(want, fmt.Sprint(src, ">", dst, ":", weight))
		}
		w.Close()
		r, _, err := readFiles(t, "", 1, writeFile(t, "g."+string(format), file.String()))
		if err != nil || !slices.Equal(r.updates, want) {
			t.Errorf("%s: %v\n got %q\nwant %q", format, err, r.updates, want)
		}
	}
}
