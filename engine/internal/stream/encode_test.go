package stream

import (
	"bytes"
	"context"
	"testing"
	"time"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries"
)

func encoded(s *Stream) []byte {
	var stored bytes.Buffer
	w := codec.NewWriter(&stored)
	s.Encode(w)
	w.Flush()
	return stored.Bytes()
}

// samples returns a small stored stream for each trial of the catalogue.
func samples(t testing.TB) (stored [][]byte) {
	for _, kind := range summaries.Catalogue() {
		for _, trial := range kind.Trials {
			spec, err := kind.Declare(trial.Span, trial.Params)
			if err != nil || kind.Role == summary.Implicit {
				continue
			}
			s, _, err := New("g", []summary.Spec{spec}, 1, 1)
			if err != nil {
				t.Fatal(err)
			}
			g := graphtest.Random(graphtest.Rand(1), 8, 14)
			for v := range g.N {
				s.Names().Intern(string(rune('a' + v)))
			}
			if c := (Change{Batch: graphtest.Batch(g.Inserts())}); !s.ReadOnly() && s.Prepare(&c, false) == nil {
				s.Apply(c)
			}
			stored = append(stored, encoded(s))
		}
	}
	return stored
}

func TestDecodeReadsAllThatEncodeWrote(t *testing.T) {
	for _, stored := range samples(t) {
		r := codec.NewReader(bytes.NewReader(stored))
		if s := Decode(r, "g", 1); r.Finish() != nil || !bytes.Equal(encoded(s), stored) {
			t.Errorf("%q: %v", stored[:min(len(stored), 80)], r.Err())
		}
	}
}

// FuzzDecode goes behind the checksum: whatever is accepted must be usable.
func FuzzDecode(f *testing.F) {
	for _, stored := range samples(f) {
		f.Add(stored)
	}
	f.Fuzz(func(t *testing.T, stored []byte) {
		r := codec.NewReader(bytes.NewReader(stored))
		s := Decode(r, "g", 1)
		if r.Finish() != nil {
			return
		}
		if most := int64(16<<20 + 1000*len(stored)); s.Bytes() > most {
			t.Fatalf("%d stored bytes take %d in memory", len(stored), s.Bytes())
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		for _, c := range s.View().Candidates {
			for _, f := range summary.Functions {
				if _, offered := c.Offers[f.Topic]; offered && f.Arguments == summary.NoArguments {
					s.askOne(ctx, s.slotOf(c), summary.Question{Topic: f.Topic})
				}
			}
		}
		again := codec.NewReader(bytes.NewReader(encoded(s)))
		if Decode(again, "g", 1); again.Finish() != nil {
			t.Fatalf("what was accepted cannot be stored again: %v", again.Err())
		}
	})
}
