package input

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/sql/value"
)

func TestWhatCopyWritesLoadsBack(t *testing.T) {
	awkward := []string{
		"src", "dst", "=1+1", "'=1", "''", "-", "+", "-5", "@a", "#tag", "%", " padded ", "\u00a0", "\ttab", "a,b", "from;to;x", `"`, `a "b"`,
		"two\nlines", "cr\r\nlf", "\ufeffmark", "```", "\x1a", "{x", "007", "1.0", "1", "Zoë", `back\slash`, "<&>", "\ufffd",
	}
	for _, format := range []output.Format{"csv", "tsv", "json", "jsonl", "parquet", "graphml", "csv.gz", "parquet.zst"} {
		var file strings.Builder
		var want []string
		w, err := output.New(format, &file, []string{"src", "dst", "weight"}, output.Options{})
		if err != nil {
			t.Fatal(err)
		}
		awkward := slices.DeleteFunc(slices.Clone(awkward), func(name string) bool { return name == "\x1a" && format == "graphml" })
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

func TestParquetKeepsTypesAcrossRowGroups(t *testing.T) {
	var file strings.Builder
	w, _ := output.New("parquet", &file, []string{"n", "x", "flag", "at", "name", "N"}, output.Options{})
	want := []string{"n|x|flag|at|name|N_6"}
	for i := range 132_000 {
		cells := []any{int64(i), float64(i) / 2, i%3 == 0, time.UnixMicro(int64(i)), value.Vertex(fmt.Sprint("00", i)), nil}
		cells[i%len(cells)] = nil
		var texts []string
		for _, cell := range cells {
			texts = append(texts, value.Text(cell))
		}
		if want = append(want, strings.Join(texts, "|")); w.Row(cells) != nil {
			t.Fatal("a row was refused")
		}
	}
	w.Close()
	if got, _, err := selected(t, "", writeFile(t, "a.parquet", file.String())); err != nil || !slices.Equal(got, want) {
		t.Errorf("%d lines of %d, %v", len(got), len(want), err)
	}
}
