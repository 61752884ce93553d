package output

import (
	"bytes"
	"errors"
	"io"
	"math"
	"testing"

	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/summary/names"
)

func awkwardBatch(rows int) *batch.Batch {
	texts := []string{"7", "-12", "=sum", "a,b", "#x", `\N`, " pad", "0123456789abcdef", "123e4567-e89b-12d3-a456-426614174000", ""}
	floats := []float64{0, -1.5, 1e-7, -1e21, math.NaN(), 0.1, math.Inf(-1)}
	dict := names.New(1)
	b := &batch.Batch{Len: rows, Columns: []batch.Column{
		{Kind: batch.Vertices, Names: dict}, {Kind: batch.Fields}, {Kind: batch.Floats}, {Kind: batch.Ints}, {Kind: batch.Cells},
	}}
	for i := range rows {
		c, id := b.Columns, dict.Intern(texts[i%9])
		if i%1000 == 999 {
			id = batch.None
		}
		c[0].IDs, c[1].Texts, c[2].Floats = append(c[0].IDs, id), append(c[1].Texts, texts[i%10]), append(c[2].Floats, floats[i%7])
		c[3].Ints, c[3].Nulls = append(c[3].Ints, int64(5-i)), append(c[3].Nulls, i%4 == 0)
		c[4].Cells = append(c[4].Cells, []any{nil, true, ""}[i%3])
	}
	return b
}

func TestBatchesComeOutAsRowsDo(t *testing.T) {
	b := awkwardBatch(5*pageLength + 700)
	write := func(out io.Writer, threads int, give func(Writer, *batch.Batch) error) error {
		w, _ := New(CSV, out, []string{"a", "b", "c", "d", "e"}, Options{Threads: threads})
		return errors.Join(give(w, b.Slice(0, 5)), w.Row([]any{int64(1)}), give(w, b.Slice(5, 900)), give(w, b), w.Close())
	}
	var want bytes.Buffer
	write(&want, 1, writeRows)
	for _, threads := range []int{1, 3} {
		var got bytes.Buffer
		if err := write(&got, threads, WriteBatch); err != nil || !bytes.Equal(got.Bytes(), want.Bytes()) {
			t.Errorf("%d threads write other bytes, and %v", threads, err)
		}
	}
	closed, out := io.Pipe()
	closed.Close()
	if err := write(out, 2, WriteBatch); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a closed pipe gives %v", err)
	}
}
