package columns

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// findEnds takes the pair of columns whose names best say that they are the ends.
func (g *Guesses) findEnds(a *Assignment) {
	if a.Column[role.Src] < 0 && a.Column[role.Dst] < 0 {
		found := slices.DeleteFunc(endpointPairs(a.Names), a.cannotBeEnds)
		directed := len(found)
		if directed == 0 || found[0].stem != "" {
			found = append(found, slices.DeleteFunc(markedPairs(a.Names), a.cannotBeEnds)...)
		}
		if len(found) > 0 {
			best := slices.MaxFunc(found, func(p, q pair) int { return p.rank(a.Names) - q.rank(a.Names) })
			g.doubtEnds(a, best, found, slices.Index(found, best) < directed)
			a.Column[role.Src], a.Column[role.Dst] = best.src, best.dst
		}
	}
	for at, name := range a.Names {
		if side, rest := endpoint(name); side != role.None && rest == "" && a.Column[side] < 0 && !a.IsTaken(at) {
			a.Column[side] = at
		}
	}
}

// cannotBeEnds rules out such pairs as valid_from and valid_to, or lat1 and lat2.
func (a *Assignment) cannotBeEnds(p pair) bool {
	if a.IsTaken(p.src) || a.IsTaken(p.dst) {
		return true
	}
	if side, rest := endpoint(a.Names[p.src]); side == role.Src && rest == "" {
		return false
	}
	isMeasure := func(cell string) bool {
		x, err := strconv.ParseFloat(cell, 64)
		return err == nil && x != math.Trunc(x) || err != nil && IsTime(cell)
	}
	return len(a.spare()) > 2 && text.Most(a.cells(p.src), isMeasure) && text.Most(a.cells(p.dst), isMeasure)
}

// doubtEnds warns if another pair is as likely, or if this one looks like two attributes of a record.
func (g *Guesses) doubtEnds(a *Assignment, best pair, all []pair, directed bool) {
	rank := best.rank(a.Names)
	hasRival := slices.ContainsFunc(all, func(p pair) bool {
		return p.src != best.src && p.src != best.dst && p.dst != best.src && p.rank(a.Names) == rank && (p.stem == "") == (best.stem == "")
	})
	followsID := slices.ContainsFunc(a.spare(), func(at int) bool {
		cells := a.cells(at)
		return at < min(best.src, best.dst) && !namesRole(a.Names[at]) && !slices.Contains(likelyWords[role.Weight], bareName(a.Names[at])) &&
			len(slices.Compact(slices.Sorted(slices.Values(cells)))) == len(cells)
	})
	if hasRival && (!directed || best.stem != "") || !directed && followsID && (rank == 0 || strings.Contains(best.stem, "name")) {
		src, dst := text.Shown(a.Names[best.src]), text.Shown(a.Names[best.dst])
		g.Warn("%s and %s were taken as the ends, which is a guess; src=%s and dst=%s settle it, and id='...' with keys='...' reads records",
			src, dst, value.Quote(src), value.Quote(dst))
	}
}

// pairOff takes the only two columns there are as the ends, if they hold the same kind of thing.
func (g *Guesses) pairOff(a *Assignment) {
	spare := a.spare()
	if len(spare) != 2 || a.Column[role.Src] >= 0 || a.Column[role.Dst] >= 0 {
		return
	}
	left, right := a.cells(spare[0]), a.cells(spare[1])
	both := slices.Concat(left, right)
	if len(left) == 0 || len(right) == 0 {
		return
	}
	kind := shapeOf(both[0])
	alike := kind > numeric && kind != timeShape && text.All(both, func(cell string) bool { return shapeOf(cell) == kind })
	if alike || !slices.ContainsFunc(both, text.IsNumber) && overlap(left, right) {
		a.Column[role.Src], a.Column[role.Dst] = spare[0], spare[1]
	}
}

func overlap(left, right []string) bool {
	seen := map[string]bool{}
	for _, cell := range left {
		seen[cell] = true
	}
	return slices.ContainsFunc(right, func(cell string) bool { return seen[cell] })
}

// NoEnds is the error for columns whose names do not show the ends. Its hint is a LOAD that works.
func (a *Assignment) NoEnds(cause string) *problem.Error {
	a.TakeFirstAsEnds()
	if !a.HasEnds() {
		return problem.Try(problem.New("%s", cause), "give format='vertices' if the rows are vertices")
	}
	src, dst := a.Names[a.Column[role.Src]], a.Names[a.Column[role.Dst]]
	return problem.Try(problem.New("%s", cause), "name them, as in src=%s, dst=%s, or read records with id='...' and keys='...'",
		value.Quote(text.Shown(src)), value.Quote(text.Shown(dst)))
}

// Two columns that are named for different ones of these hold different spaces of ids.
var kindsOfThing = []string{
	"user customer client person people member author actor student buyer reviewer patient employee viewer reader listener player director visitor",
	"item product sku", "film movie title", "book isbn", "song track", "artist", "album", "article paper", "order basket invoice", "group team club forum",
	"course class", "tag topic category genre", "page", "venue place location", "business company organisation organization", "game", "device",
	"store shop merchant", "post", "comment", "video", "project repo repository", "drug", "disease", "recipe", "event", "job", "skill",
}

var idSpace = text.Pattern(`:(?:START|END)_ID\((.*)\)`)

// spaceOf returns what a column says its ids are ids of, or "".
func spaceOf(name string) string {
	if match := idSpace().FindStringSubmatch(name); match != nil { // Neo4j
		return match[1]
	}
	words := slices.DeleteFunc(wordsOf(name), func(word string) bool { return slices.Contains(idWords, word) })
	for _, kind := range kindsOfThing {
		if len(words) == 1 && slices.Contains(strings.Fields(kind), strings.TrimSuffix(words[0], "id")) {
			return kind
		}
	}
	return ""
}

// doubtSpaces warns if user 7 and film 7 would become one vertex.
func (g *Guesses) doubtSpaces(a *Assignment) {
	src, dst := a.Column[role.Src], a.Column[role.Dst]
	if a.o.PrefixGiven || min(src, dst) < 0 {
		return
	}
	left, right := a.cells(src), a.cells(dst)
	if !overlap(left, right) && !(text.Most(left, value.IsWholeNumber) && text.Most(right, value.IsWholeNumber)) {
		return
	}
	from, to := spaceOf(a.Names[src]), spaceOf(a.Names[dst])
	differ := from != "" && to != "" && from != to
	if l, r := a.free("sourcedatasetl"), a.free("sourcedatasetr"); min(l, r) >= 0 { // a linkage tool numbers each table apart
		differ = slices.ContainsFunc(a.rows, func(row text.Row) bool { return row.Field(l) != row.Field(r) })
	}
	if differ {
		g.Warn("%s and %s look like different spaces of ids, but equal ids became one vertex; src_prefix='a:' and dst_prefix='b:' keep them apart, and src_prefix='' says that they are one",
			text.Shown(a.Names[src]), text.Shown(a.Names[dst]))
	}
}

// FindID returns the column that names the vertices in a list of them.
func (g *Guesses) FindID(names []string, o *options.Options) int {
	if at := IndexFold(names, o.Named[role.Src]); at >= 0 && o.NamesColumns() {
		return at
	}
	isID := func(name string) bool {
		return strings.Contains(name, ":ID") || text.All(wordsOf(name), func(word string) bool { return slices.Contains(idWords, word) })
	}
	if at := slices.IndexFunc(names, isID); at >= 0 {
		return at
	}
	at := max(slices.IndexFunc(names, func(name string) bool { return name != "" }), 0)
	if len(names) > 1 && options.ColumnNumber(names[at]) == 0 {
		g.Warn("the column %s was taken to name the vertices; id='...' chooses one", text.Shown(names[at]))
	}
	return at
}
