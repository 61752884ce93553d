package engine_test

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// modelScope is the true graph of the whole stream or of a window, with an edge for each copy.
type modelScope struct {
	graphtest.Graph
	names  []string // of its vertices, in order of name
	clause string   // what follows FROM g, such as " WINDOW 5"
	using  string   // what ends a query, such as " USING MST"
	u, v   int      // two of its vertices to ask about, if it has any
}

func newScope(names []string, copies []modelCopy, clause string) modelScope {
	s := modelScope{names: slices.Clone(names), clause: clause}
	for _, c := range copies {
		s.names = append(s.names, c.u, c.v)
	}
	slices.SortFunc(s.names, value.CompareNames)
	s.names = slices.Compact(s.names)
	s.N = len(s.names)
	for _, c := range copies {
		s.Edges = append(s.Edges, graph.Edge{U: uint32(slices.Index(s.names, c.u)), V: uint32(slices.Index(s.names, c.v)), Weight: c.weight})
	}
	return s
}

// scopes returns what g can be asked about: the whole stream, its window, and a shorter one.
func (m *model) scopes() (scopes []modelScope) {
	if !m.onlyWindows() {
		scopes = append(scopes, newScope(m.g.vertices, m.g.present(), ""))
	}
	at := slices.IndexFunc(m.declared, isWindow)
	if at < 0 {
		return scopes
	}
	timed, newest := strings.Contains(m.declared[at], "SECONDS"), math.MinInt32
	for _, c := range m.g.copies {
		newest = max(newest, c.second)
	}
	for _, less := range []int{0, 1 + m.rng.IntN(modelSeconds-1)} {
		var inside []modelCopy
		for i, c := range m.g.copies {
			if !c.deleted && (timed && c.second > newest-(modelSeconds-less) || !timed && i >= len(m.g.copies)-(modelCount-less)) {
				inside = append(inside, c)
			}
		}
		clause := fmt.Sprint(" WINDOW ", modelCount-less)
		if timed {
			clause = fmt.Sprint(" WINDOW ", modelSeconds-less, " SECONDS")
		}
		scopes = append(scopes, newScope(nil, inside, clause))
	}
	return scopes
}

// modelQuestion is a function with its true value: nil, a bool, a number or a vertex.
// In its SQL, $u and $v stand for the scope's two vertices.
type modelQuestion struct {
	sql   string
	truth func(s modelScope) any
}

func (s modelScope) labels() []int { labels, _ := s.Components(); return labels }

func (s modelScope) ifConnected(truth any) any {
	if s.Hops(s.u)[s.v] < 0 {
		return nil
	}
	return truth
}

var modelQuestions = []modelQuestion{
	{"vertices", func(s modelScope) any { return s.N }},
	{"edges", func(s modelScope) any { return len(s.Simple().Edges) }},
	{"components", func(s modelScope) any { _, count := s.Components(); return count }},
	{"component($u)", func(s modelScope) any { return engine.Vertex(s.names[s.labels()[s.u]]) }},
	{"component_size($u)", func(s modelScope) any {
		return len(slices.DeleteFunc(s.Hops(s.u), func(hops int) bool { return hops < 0 }))
	}},
	{"connected($u, $v)", func(s modelScope) any { return s.Hops(s.u)[s.v] >= 0 }},
	{"bipartite", func(s modelScope) any { return s.Bipartite() }},
	{"distance($u, $v)", func(s modelScope) any { return s.ifConnected(s.Hops(s.u)[s.v]) }},
	{"weighted_distance($u, $v)", func(s modelScope) any { return s.ifConnected(s.Lengths(s.u)[s.v]) }},
	{"mincut", func(s modelScope) any { return s.Simple().MinCut() }},
	{"weighted_mincut", func(s modelScope) any { return s.MinCut() }},
	{"cut_weight($u)", func(s modelScope) any { return s.CutWeight(func(v uint32) bool { return int(v) == s.u }) }},
	{"matching", func(s modelScope) any { return s.MaxMatching() }},
	{"weighted_matching", func(s modelScope) any { return s.MaxWeightMatching() }},
	{"mst_weight", func(s modelScope) any { return s.MSTWeight() }},
	{"triangles", func(s modelScope) any { _, total, _ := s.Triangles(); return total }},
}

// modelChecks each hold some queries of a scope to the truth.
var modelChecks = []func(*model, modelScope){(*model).checkQuestions, (*model).checkEdges, (*model).checkLabels}

func (m *model) check() {
	for _, s := range m.scopes() {
		if s.N > 0 {
			s.u, s.v = m.rng.IntN(s.N), m.rng.IntN(s.N)
		}
		if forced := pick(m, append(slices.Clone(m.declared), "", "")...); s.clause == "" && forced != "" && !isWindow(forced) {
			s.using = " USING " + forced
		}
		for _, check := range modelChecks {
			check(m, s)
		}
	}
}

// query returns the result of a query, or nil if g has a good reason not to answer.
// Such a reason always comes with a remedy, and a stream that keeps everything has none.
func (m *model) query(s modelScope, sql string) *engine.Result {
	if s.N > 0 {
		sql = strings.NewReplacer("$u", value.Quote(s.names[s.u]), "$v", value.Quote(s.names[s.v])).Replace(sql)
	} else if strings.Contains(sql, "$") {
		return nil
	}
	results, err := m.db.Exec(m.t.Context(), sql+s.using)
	if err == nil {
		return results[0]
	}
	whole := s.clause == "" && s.using == "" && (m.reserve == "" || m.reserve == "EXACT")
	if whole || strings.Contains(err.Error(), "internal error") || strings.Contains(err.Error(), "has no vertex") {
		m.fail("%s: %v", sql+s.using, err)
	}
	return nil
}

// holds reports whether an answer is right, as far as it claims to be certain.
func holds(a engine.Answer, truth any) bool {
	number := func(cell any) (float64, bool) {
		switch x := cell.(type) {
		case int:
			return float64(x), true
		case bool:
			return map[bool]float64{true: 1}[x], true
		}
		return value.Number(cell)
	}
	want, isNumber := number(truth)
	got, hasValue := number(a.Value)
	lower, hasLower := number(a.Lower)
	upper, hasUpper := number(a.Upper)
	const rounding = 1e-6
	switch {
	case a.Guarantee == "estimate":
		return true
	case a.Guarantee == "exact":
		return a.Value == truth || isNumber && hasValue && math.Abs(got-want) < rounding
	case !isNumber:
		return truth != nil || !hasUpper
	}
	return (!hasLower || lower <= want+rounding) && (!hasUpper || want <= upper+rounding)
}

func (m *model) checkQuestions(s modelScope) {
	for _, q := range modelQuestions {
		if s.N < 2 && strings.Contains(q.sql, "mincut") {
			continue
		}
		if result := m.query(s, "SELECT "+q.sql+" FROM g"+s.clause); result != nil && !holds(result.Answers[0], q.truth(s)) {
			m.fail("%s%s%s is %v, with u = %d and v = %d of %q, but got %+v", q.sql, s.clause, s.using, q.truth(s), s.u, s.v, s.names, result.Answers[0])
		}
	}
}

// checkRows compares the rows of a query, if all that it rests on is exact.
func (m *model) checkRows(s modelScope, sql string, want [][]any) {
	result := m.query(s, sql)
	if result == nil || slices.ContainsFunc(result.Answers, func(a engine.Answer) bool { return a.Guarantee != "exact" }) {
		return
	}
	if fmt.Sprint(result.Rows) != fmt.Sprint(want) {
		m.fail("%s%s\n got %v\nwant %v", sql, s.using, result.Rows, want)
	}
}

func (m *model) checkEdges(s modelScope) {
	weights := map[graph.Pair]float64{}
	for _, e := range s.Edges {
		weights[graph.PairOf(e.U, e.V)] += e.Weight
	}
	var want [][]any
	for _, p := range slices.Compact(graphtest.Pairs(s.Edges)) {
		u, v := p.Ends()
		want = append(want, []any{s.names[u], s.names[v], weights[p]})
	}
	m.checkRows(s, "SELECT src, dst, weight FROM g.edges"+s.clause, want)
}

func (m *model) checkLabels(s modelScope) {
	var want [][]any
	for v, label := range s.labels() {
		want = append(want, []any{s.names[v], s.names[label]})
	}
	m.checkRows(s, "SELECT vertex, component FROM g.vertices"+s.clause, want)
}
