package input

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

var errFull = errors.New("enough vertices for a test")

// fuzzReader reads each input with and without skipping, and as a feed.
func fuzzReader(f *testing.F, optionText string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed, uint8(5))
	}
	f.Fuzz(func(t *testing.T, text string, piece uint8) {
		o := parseOptions(t, optionText)
		o.SkipBad = piece&1 == 1
		for _, follows := range []bool{false, true} {
			dict := names.New(1)
			request := Request{Stdin: strings.NewReader(text), Options: o, Names: dict}
			apply := func(b *update.Batch) error { return checkBatch(t, b, dict) }
			var err error
			if follows {
				err = follow(request, apply)
			} else {
				_, err = Read(context.Background(), request, apply)
			}
			if _, explained := err.(*problem.Error); err != nil && err != errFull && !explained {
				t.Fatalf("an error of type %T: %v", err, err)
			}
		}
		checkPathsAgree(t, text, o, int(piece)+1)
	})
}

func follow(request Request, apply func(*update.Batch) error) error {
	rows, err := NewFollower(request).Begin(source.Of(context.Background(), "stdin", request.Stdin), true)
	for piece := (Piece{}); err == nil; {
		if piece, err = rows.Next(piece.Data); err == nil {
			err = rows.Apply(request.Names, []Piece{piece}, func(b *update.Batch, _ Step) error { return apply(b) })
		}
	}
	if bad, ok := err.(*RowError); ok {
		return bad.Err
	} else if err == io.EOF {
		return rows.Finish(context.Background(), request.Names, apply)
	}
	return err
}

func checkBatch(t *testing.T, b *update.Batch, dict *names.Dict) error {
	for i := range b.Len() {
		u := b.At(i)
		if math.IsInf(u.Weight, 0) || math.IsNaN(u.Weight) && u.Op == update.Insert || u.Op > update.Delete {
			t.Fatalf("a bad update: %+v", u)
		}
		if u.Op == update.Delete && u.Src == update.Unknown && u.Dst == update.Unknown {
			continue
		}
		for _, name := range []string{dict.Name(u.Src), dict.Name(u.Dst)} {
			if name == "" || len(name) > names.MaxLength || !utf8.ValidString(name) {
				t.Fatalf("a bad name: %q", name)
			}
		}
	}
	if b.Len() == 0 && dict.Len() >= sliceOfVertices {
		return errFull
	}
	return nil
}

// checkPathsAgree holds the fast paths, in small chunks, to the general path in one.
func checkPathsAgree(t *testing.T, text string, o options.Options, piece int) {
	o.SkipBad = false
	read := func(general bool) (total []string, ok bool) {
		r := newRecorder()
		l := &load{Request: Request{Options: o, Names: r.dict}, apply: r.apply}
		in, _ := source.Open(context.Background(), "", strings.NewReader(text))
		f, err := l.begin(in, false)
		if err != nil {
			return nil, false
		}
		defer f.content.Close()
		if f.Fill != nil {
			return nil, false
		}
		c := &updates.Chunk{Tracing: general}
		for data, size := f.splitter.Rest, piece; len(data) > 0 && f.splitter.Ended; size += piece {
			end := len(data)
			if !general && size < end {
				if end = f.Decoder.Cut(data[:size]); end == 0 || data[end-1] == '\r' && !f.content.Binary {
					continue
				}
			}
			c.Data, data, size = data[:end], data[end:], 0
			if f.Prepare != nil {
				f.Prepare(c)
			}
			if f.parse(c); f.commit(c) != nil {
				return nil, false
			}
		}
		return r.updates, true
	}
	want, wantOK := read(true)
	if got, ok := read(false); ok != wantOK || !slices.Equal(got, want) {
		t.Fatalf("in pieces: %q, %v; whole: %q, %v", got, ok, want, wantOK)
	}
}

func FuzzDetection(f *testing.F) {
	tarred, _ := archives("a.txt", "1 2\n")
	fuzzReader(f, "", "1 2\n", gzipped("a,b\n"), gzipped(tarred), "\xff\xfea\x00,\x00b\x00", "3 2\n2 3\n1\n1\n", "p edge 2 1\ne 1 2",
		"# 3 3\n1 2 3\n", "[[1,2]]", "sep=;\nTitle\n\nFrom;To;Date;Time\nZo\xeb;b;13/04/2024;10:30\n", "\x28\xb5\x2f\xfd\x00\x58\x21\x00\x001 2\n")
}

func FuzzEdgeList(f *testing.F) {
	fuzzReader(f, "format=edgelist", strings.Repeat("10 2\n0 12345678\r\nuser_1\tuser_1234567890\n", 8),
		"+ a b 1,5\n- a b\n", "# src dst time\n1 2 2024-03-04 10:30\n", "1 2 {'weight': 2}\n", "\"a b\" -> c\n")
}

func FuzzCSV(f *testing.F) {
	fuzzReader(f, "format=csv", "src,dst\n"+strings.Repeat("a,b\n1,2\n\"x\ny\",\"\"\"\"\n", 12), ",u,v,weight\n0,1.0,2,\"1,250.5\"\n",
		"op\tfrom\tto\tts\nadd\t'=a\tb\t1709510400\n", "a;b;1,5\n#c;d\n")
}

func FuzzJSON(f *testing.F) {
	fuzzReader(f, "format=jsonl", "{\"src\":\"a\\u00e9\",\"dst\":2,\"x\":[{}]}\n{\"src\":1,\"dst\":2,\"op\":\"-\"}\n",
		"[\n {\"from\": 1,\n \"to\": 2, \"weight\": 1e3}, {\"from\":2,\"to\":3}]", "[1,2,3]\n// x\n")
}

func FuzzMatrixMarket(f *testing.F) {
	fuzzReader(f, "format=mtx", "%%MatrixMarket matrix coordinate real general\n2 3 1\n1 1 .5\n", "9 9 50\n"+strings.Repeat("1 9\n", 50))
}

func FuzzMETIS(f *testing.F) {
	fuzzReader(f, "format=metis", "3 1\n3\n\n% c\n1\n", "2 1 11 1\n7 2 5\n7 1 5\n")
}

func FuzzDIMACS(f *testing.F) {
	fuzzReader(f, "format=dimacs", "c x\np edge 3 2\nn 1 1\ne 1 2\na 2 3 4\n", "p min 2 1\na 1 2 0 3 4\n")
}

func FuzzKONECT(f *testing.F) {
	fuzzReader(f, "format=konect", "% bip positive\n% 1 2 3\n1 1 2 86400\n", "% sym dynamic\n1 2 -1\n", "% sym unweighted\n% 50 9 9\n"+strings.Repeat("1 9\n", 50))
}

func FuzzSeq(f *testing.F) { fuzzReader(f, "format=seq", "# 3 2\n1 1 2\n0 1 2 5\n") }

func FuzzZeppelin(f *testing.F) {
	fuzzReader(f, "format=zeppelin", zeppelinFile(4, 3, [3]uint32{0, 1, 2}, [3]uint32{2}, [3]uint32{1, 1, 2}))
}

func FuzzZeppelinASCII(f *testing.F) {
	fuzzReader(f, "format=zeppelin-ascii", "4 2\n0 1 2\n2 0 0\n1 1 2\n")
}
