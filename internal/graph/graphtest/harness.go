package graphtest

import (
	"bytes"
	"strconv"
	"testing"

	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Names returns a dictionary in which vertex v, below n, has the name v.
func Names(n int, seed uint64) *names.Dict {
	dict := names.New(seed)
	for v := range n {
		dict.Intern(strconv.Itoa(v))
	}
	return dict
}

// Harness drives one summary as the engine would, with no reserve.
type Harness struct {
	Summary summary.Summary
	Spec    summary.Spec
	Env     summary.Env
	t       testing.TB
}

// New returns an empty summary on the vertices 0 to n-1. Whole parameters are int64.
func New(t testing.TB, kind *summary.Kind, trial summary.Trial, n, seed int) *Harness {
	t.Helper()
	spec, err := kind.Declare(trial.Span, trial.Params)
	if err != nil {
		t.Fatal(err)
	}
	return NewIn(t, spec, summary.Env{Names: Names(n, uint64(seed)), Seed: uint64(seed), Threads: 2})
}

// NewIn returns an empty summary in the given surroundings.
func NewIn(t testing.TB, spec summary.Spec, env summary.Env) *Harness {
	t.Helper()
	made, err := spec.Kind.New(spec, env)
	if err != nil {
		t.Fatal(err)
	}
	return &Harness{made, spec, env, t}
}

// Feed applies updates, in batches of the size that readers make.
func (h *Harness) Feed(updates ...update.Update) {
	const batchSize = 1 << 16
	for ; len(updates) > 0; updates = updates[min(len(updates), batchSize):] {
		h.Summary.Apply(Batch(updates[:min(len(updates), batchSize)]))
	}
}

// Ask returns the answer to a topic, and fails the test on an error.
func (h *Harness) Ask(topic summary.Topic, vertices ...uint32) summary.Answer {
	h.t.Helper()
	return h.Answer(summary.Question{Topic: topic, Vertices: vertices})
}

// Answer is Ask for any question.
func (h *Harness) Answer(q summary.Question) summary.Answer {
	h.t.Helper()
	answer, err := h.Summary.Answer(h.t.Context(), q)
	if err != nil {
		h.t.Fatalf("%s: %+v: %v", h.Spec, q, err)
	}
	return answer
}

// Encoded returns the summary's stored form.
func (h *Harness) Encoded() []byte {
	var stored bytes.Buffer
	w := codec.NewWriter(&stored)
	h.Summary.Encode(w)
	if err := w.Flush(); err != nil {
		h.t.Fatal(err)
	}
	return stored.Bytes()
}

// Restored returns a copy of the summary, made by Encode and Decode, that shares its names.
func (h *Harness) Restored() *Harness {
	h.t.Helper()
	restored, r := NewIn(h.t, h.Spec, h.Env), codec.NewReader(bytes.NewReader(h.Encoded()))
	restored.Summary.Decode(r)
	if err := r.Finish(); err != nil {
		h.t.Fatalf("%s does not decode what it encoded: %v", h.Spec, err)
	}
	return restored
}

// Merge absorbs other, matching vertices by name.
func (h *Harness) Merge(other *Harness) {
	ids := make([]uint32, other.Env.Names.Len())
	for v := range ids {
		ids[v] = h.Env.Names.Intern(other.Env.Names.Name(uint32(v)))
	}
	h.Summary.(summary.Merger).Merge(other.Summary, ids)
}
