package input

import (
	"bytes"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// metis decodes adjacency lists, one line to a vertex. An edge is kept from the line of its smaller end.
type metis struct {
	byLines
	vertices  numbering
	leading   int // the sizes and weights of a vertex, before its neighbours
	weighted  bool
	unweighed bool // the weights are not wanted
}

// looksLikeMETIS is for a file whose name does not say: rows of so many lengths are no edge list.
func looksLikeMETIS(rows [][]int64) bool {
	header := rows[0]
	if len(header) < 2 || len(header) > 4 || len(rows) < 3 || int64(len(rows)-1) > header[0] {
		return false
	}
	lengths := map[int]bool{}
	for _, row := range rows[1:] {
		lengths[len(row)] = true
		if (len(header) == 2 || header[2] == 0) && !all(row, func(v int64) bool { return v >= 1 && v <= header[0] }) {
			return false
		}
	}
	entries := 0
	for _, row := range rows[1:] {
		entries += len(row)
	}
	return len(lengths) > 3 || len(lengths) > 1 && int64(len(rows)-1) == header[0] && int64(entries) == 2*header[1]
}

func metisLayout(s sample, o *Options) (*layout, error) {
	if err := o.refuseFor("metis", false); err != nil {
		return nil, err
	}
	at, header, err := counts(s, 2, 4, "the numbers of vertices and edges")
	if header == nil {
		return emptyLayout(s), err
	}
	header = append(header, 0, 0)
	vertices, edges, flags, weights := header[0], header[1], header[2], max(header[3], 1)
	m := &metis{vertices: numbering{first: 1, count: [2]int64{vertices}}, weighted: flags%10 == 1, unweighed: o.unwanted[weightRole]}
	if flags > 111 || flags%10 > 1 || flags/10%10 > 1 || weights > mostFields {
		return nil, &badRow{at: at, err: problem.Try(problem.New("this is no METIS header: its third number should be up to three digits, each 0 or 1"), notMETIS)}
	}
	if err := m.vertices.within(max(edges, vertices/verticesToARow)); err != nil {
		return nil, &badRow{at: at, err: err}
	}
	m.leading = int(flags/100 + flags/10%10*weights)
	var lines int64
	l := &layout{format: "metis", decoder: m, start: nextLine(s.data, at), vertices: m.vertices}
	l.prepare = func(c *chunk) {
		c.before = lines
		lines += vertexLines(c.data)
	}
	l.check = func(t totals) (string, error) { return "", m.check(t, edges) }
	return l, nil
}

const notMETIS = "give format='edgelist' if this is a plain list of edges"

func vertexLines(data []byte) int64 {
	lines := countLines(data)
	if slices.ContainsFunc([]byte(commentMarks), func(mark byte) bool { return bytes.IndexByte(data, mark) >= 0 }) {
		for at := range eachLine(data) {
			if blankSeparated.isComment(data, at) {
				lines--
			}
		}
	}
	return lines
}

func (m *metis) check(t totals, edges int64) error {
	// An editor may strip the blank line of a last vertex that has no edges, or add blank lines after it.
	if vertices := m.vertices.count[0]; t.records < vertices && (t.sum != 0 || t.extra+t.loops < edges || t.records < vertices-1) {
		return countError(vertices, t.records, "vertex")
	}
	switch {
	case t.skipped > 0:
	case t.sum != 0:
		return problem.Try(problem.New("not every edge is listed alike at both of its ends, as METIS requires"), notMETIS)
	case edges < t.extra || edges > t.extra+t.loops:
		return countError(edges, t.extra, "edge")
	}
	return nil
}

func (m *metis) decode(c *chunk) {
	vertex := c.before
	for at, line := range eachLine(c.data) {
		if blankSeparated.isComment(c.data, at) {
			continue
		}
		vertex++
		c.at = at
		c.records++
		// A line is checked before any of it is kept, if there is a way to go on after a bad one.
		var err error
		if c.skipBad {
			err = m.decodeLine(c, line, vertex, false)
		}
		if err == nil {
			err = m.decodeLine(c, line, vertex, true)
		}
		if err != nil && !c.reject(err) {
			return
		}
	}
}

func (m *metis) decodeLine(c *chunk, line []byte, vertex int64, keep bool) error {
	for i := 0; ; i++ {
		var field []byte
		if field, line = nextWord(line); len(field) == 0 {
			return nil
		}
		if vertex > m.vertices.count[0] {
			return problem.Try(problem.New("the METIS header declares %d vertices, and this line is for one more", m.vertices.count[0]), notMETIS)
		}
		if i < m.leading {
			continue
		}
		neighbour, ok := wholeNumber(field)
		if !ok {
			return problem.Try(problem.New("%q is not the number of a vertex", shown(view(field))), notMETIS)
		}
		if neighbour < 1 || neighbour > m.vertices.count[0] {
			return problem.Try(problem.New("%w", m.vertices.outside(neighbour, 0)), notMETIS)
		}
		weight := math.NaN()
		if m.weighted {
			var err error
			if field, line = nextWord(line); len(field) == 0 {
				return problem.New("the last neighbour has no weight")
			}
			if weight, err = parseWeight(field, '.'); err != nil {
				return err
			}
		}
		if keep {
			m.add(c, uint32(vertex), uint32(neighbour), weight)
		}
	}
}

func (m *metis) add(c *chunk, u, v uint32, weight float64) {
	if m.unweighed {
		weight = math.NaN()
	}
	hash := names.Mix(names.Mix(uint64(min(u, v))<<32|uint64(max(u, v))) ^ math.Float64bits(weight))
	switch {
	case u > v:
		c.sum -= hash
		return
	case u < v:
		c.sum += hash
		c.extra++
	default:
		c.loops++
	}
	c.add(names.Number(u), names.Number(v), update.Insert, weight, update.NoTime)
}

func nextWord(line []byte) (word, rest []byte) {
	start := 0
	for start < len(line) && isBlank(line[start]) {
		start++
	}
	end := start
	for end < len(line) && !isBlank(line[end]) {
		end++
	}
	return line[start:end], line[end:]
}
