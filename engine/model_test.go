package engine_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// The model test runs random statements through the public API, beside a plain list of copies,
// and holds every certain answer to an oracle. A feature joins it from a file of its own, whose
// init adds to modelSummaries, modelSteps, modelQuestions or modelChecks.

// modelCopy is one insertion. A deleted one stays in the list, as it keeps its place in a count window.
type modelCopy struct {
	u, v    string
	weight  float64
	second  int
	deleted bool
}

func (c modelCopy) joins(u, v string) bool { return c.u == u && c.v == v || c.u == v && c.v == u }

// modelStream is what a stream should hold, each list in order of arrival.
type modelStream struct {
	name     string
	vertices []string
	copies   []modelCopy
}

func (s *modelStream) addVertex(v string) {
	if !slices.Contains(s.vertices, v) {
		s.vertices = append(s.vertices, v)
	}
}

func (s *modelStream) insert(c modelCopy) {
	s.addVertex(c.u)
	if s.addVertex(c.v); c.u != c.v {
		s.copies = append(s.copies, c)
	}
}

// remove deletes the newest copy of c's edge, and with named the newest of c's weight.
func (s *modelStream) remove(c modelCopy, named bool) bool {
	for i, other := range slices.Backward(s.copies) {
		if !other.deleted && other.joins(c.u, c.v) && (!named || other.weight == c.weight) {
			s.copies[i].deleted = true
			return true
		}
	}
	return false
}

func (s *modelStream) present() []modelCopy {
	return slices.DeleteFunc(slices.Clone(s.copies), func(c modelCopy) bool { return c.deleted })
}

func (s *modelStream) clone() *modelStream {
	return &modelStream{s.name, slices.Clone(s.vertices), slices.Clone(s.copies)}
}

// model is one seeded run.
type model struct {
	t       *testing.T
	rng     *rand.Rand
	options engine.Options
	db      *engine.DB
	folder  string
	files   int
	story   []string

	g        *modelStream
	declared []string // g's summaries, without its reserve
	reserve  string   // as it is declared, or empty for the default
	names    []string // the vertices that it draws from
	heaviest int      // weights are whole, from 1 to this
	clock    int
}

// with spells g's declaration.
func (m *model) with() string {
	all := slices.DeleteFunc(append(slices.Clone(m.declared), m.reserve), func(s string) bool { return s == "" })
	if len(all) == 0 {
		return ""
	}
	return " WITH " + strings.Join(all, ", ")
}

func (m *model) fail(format string, args ...any) {
	m.t.Helper()
	m.t.Fatalf("%s\n\nwith seed %d:\n%s", fmt.Sprintf(format, args...), m.options.Seed, strings.Join(m.story, ";\n"))
}

// try runs a statement, and reports whether it happened. It may fail only with one of the given refusals.
func (m *model) try(sql string, refusals ...string) bool {
	m.t.Helper()
	_, err := m.db.Exec(m.t.Context(), sql)
	return m.note(sql, err, refusals)
}

func (m *model) note(what string, err error, refusals []string) bool {
	m.t.Helper()
	m.story = append(m.story, strings.ReplaceAll(what, m.folder, "."))
	if err == nil {
		return true
	}
	if !slices.ContainsFunc(refusals, func(part string) bool { return strings.Contains(err.Error(), part) }) {
		m.fail("%v", err)
	}
	m.story[len(m.story)-1] += " -- refused"
	return false
}

// path returns the name of a new file, as an SQL string. It writes text there, if there is any.
func (m *model) path(extension, text string) string {
	m.files++
	path := filepath.Join(m.folder, strconv.Itoa(m.files)+extension)
	if text != "" {
		m.story = append(m.story, fmt.Sprintf("-- %s holds %q", filepath.Base(path), text))
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			m.t.Fatal(err)
		}
	}
	return value.Quote(path)
}

func (m *model) open() {
	var err error
	if m.db, err = engine.Open(m.options); err != nil {
		m.fail("%v", err)
	}
}

func pick[T any](m *model, from ...T) T { return from[m.rng.IntN(len(from))] }

// modelSummaries are declared so that they forget edges even here. Windows are apart, in modelWindows.
var modelSummaries = []string{
	"CONNECTIVITY", "CONNECTIVITY(k=2)", "BIPARTITE", "MST", "SKETCH CONNECTIVITY(k=2, keep=0)", "SKETCH CONNECTIVITY(keep=2)",
	"SKETCH BIPARTITE(keep=0)", "SPANNER", "WEIGHTED SPANNER", "MATCHING(spares=1)", "WEIGHTED MATCHING", "TRIANGLES(edges=12)",
	"MINCUT(epsilon=0.9)", "SKETCH MINCUT(epsilon=0.9, keep=0)", "SPARSIFIER(epsilon=0.9)", "SKETCH SPARSIFIER(epsilon=0.9, keep=0)",
}

const modelCount, modelSeconds = 12, 10

var modelWindows = []string{
	"WINDOW 12", "WINDOW 12 (exact=3, k=2)", "WINDOW 10 SECONDS", "WINDOW 10 SECONDS (exact=4)", "WINDOW 10 SECONDS (exact=0, k=2)",
}

func isWindow(summary string) bool { return strings.HasPrefix(summary, "WINDOW") }

func newModel(t *testing.T, seed int) *model {
	m := &model{t: t, rng: graphtest.Rand(seed), folder: t.TempDir(), g: &modelStream{name: "g"}, clock: 100}
	m.options = engine.Options{Seed: uint64(seed), Threads: pick(m, 1, 2), MemoryLimit: pick[int64](m, 0, 0, 1<<30)}
	if m.rng.IntN(3) == 0 {
		m.options.Path = filepath.Join(m.folder, "g.db")
	}
	m.heaviest = pick(m, 1, 3, 3)
	m.names = strings.Fields("3 ann 1 007 bob 20 0a1b2c3d-0000-4000-8000-00000000beef 99999999999 Zoë 2 cy 4")[:pick(m, 4, 8, 12)]
	for _, i := range m.rng.Perm(len(modelSummaries))[:pick(m, 0, 0, 1, 2, 4)] {
		m.declared = append(m.declared, modelSummaries[i])
	}
	if seed%3 == 0 { // windows alone, on few edges, meet their rare cases far sooner
		m.declared, m.names = nil, m.names[:3+seed%2]
	}
	if seed%3 < 2 {
		m.declared = append(m.declared, pick(m, modelWindows...))
	}
	if len(m.declared) > 0 {
		m.reserve = pick(m, "", "EXACT", "EXACT(edges=0)", "EXACT(edges=0)", "EXACT(edges=4)", "EXACT(edges=14)")
	}
	m.open()
	t.Cleanup(func() { m.db.Close() })
	m.try("CREATE STREAM g" + m.with())
	return m
}

func TestModel(t *testing.T) {
	for seed := range graphtest.Runs(90, 20_000) {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			m := newModel(t, seed)
			for range 25 {
				if pick(m, modelSteps...)(m); m.rng.IntN(3) == 0 {
					m.check()
				}
			}
			m.check()
		})
	}
}
