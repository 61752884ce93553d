package numbered

import (
	"bytes"
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/formats/delimited"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/input/updates"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// metis decodes adjacency lists, one line to a vertex. An edge is kept from the line of its smaller end.
type metis struct {
	updates.ByLines
	updates.Rules
	vertices  updates.Numbering
	leading   int64 // the sizes and weights of a vertex, before its neighbours
	weighted  bool
	unweighed bool // the weights are not wanted
}

// LooksLikeMETIS is for a file whose name does not say: rows of so many lengths are no edge list.
func LooksLikeMETIS(rows [][]int64) bool {
	header := rows[0]
	if len(header) < 2 || len(header) > 4 || len(rows) < 3 || int64(len(rows)-1) > header[0] {
		return false
	}
	lengths, entries := map[int]bool{}, 0
	for _, row := range rows[1:] {
		lengths[len(row)], entries = true, entries+len(row)
		if (len(header) == 2 || header[2] == 0) && !text.All(row, func(v int64) bool { return v >= 1 && v <= header[0] }) {
			return false
		}
	}
	header = append(header[:len(header):len(header)], 0, 0)
	leading, toANeighbour := metisFields(header[2], header[3])
	addsUp := int64(len(rows)-1) == header[0] && int64(entries) == header[0]*leading+2*header[1]*toANeighbour
	return len(lengths) > 3 || addsUp && (len(lengths) > 1 || header[2] > 0 && len(rows[1]) != len(rows[0]))
}

// metisFields says how many sizes and weights a vertex has before its neighbours, and how many numbers each of those takes.
func metisFields(flags, weights int64) (leading, toANeighbour int64) {
	return flags/100 + flags/10%10*max(weights, 1), 1 + flags%10
}

func METIS(s text.Sample, o *options.Options) (*updates.Layout, error) {
	at, header, err := counts(s, 2, 4, "the numbers of vertices and edges")
	if header == nil {
		return delimited.EmptyLayout(s), err
	}
	header = append(header, 0, 0)
	vertices, edges, flags, weights := header[0], header[1], header[2], max(header[3], 1)
	m := &metis{vertices: updates.Numbering{First: 1, Count: [2]int64{vertices}}, weighted: flags%10 == 1, unweighed: o.Unwanted[role.Weight]}
	if flags > 111 || flags%10 > 1 || flags/10%10 > 1 || weights > text.MaxFields {
		return nil, &text.BadRow{At: at, Err: problem.Try(problem.New("this is no METIS header: its third number should be up to three digits, each 0 or 1"), notMETIS)}
	}
	if err := m.vertices.Within(max(edges, vertices/updates.VerticesToARow)); err != nil {
		return nil, &text.BadRow{At: at, Err: err}
	}
	m.leading, _ = metisFields(flags, weights)
	var lines int64
	l := &updates.Layout{Format: "metis", Decoder: m, Start: text.NextLine(s.Data, at), Vertices: m.vertices}
	l.Prepare = func(c *updates.Chunk) {
		c.Before = lines
		lines += vertexLines(c.Data)
	}
	l.Check = func(t updates.Totals) (string, error) { return "", m.check(t, edges) }
	return l, configure(&m.Rules, l, s, o)
}

const notMETIS = "give format='edgelist' if this is a plain list of edges"

func vertexLines(data []byte) int64 {
	lines := text.CountLines(data)
	if slices.ContainsFunc([]byte(text.CommentMarks), func(mark byte) bool { return bytes.IndexByte(data, mark) >= 0 }) {
		for at := range text.EachLine(data) {
			if text.BlankSeparated.IsComment(data, at) {
				lines--
			}
		}
	}
	return lines
}

func (m *metis) check(t updates.Totals, edges int64) error {
	// An editor may strip the blank line of a last vertex that has no edges, or add blank lines after it.
	if vertices := m.vertices.Count[0]; t.Records < vertices && (t.Sum != 0 || t.Extra+t.Loops < edges || t.Records < vertices-1) {
		return updates.CountError(vertices, t.Records, "vertex")
	}
	switch {
	case t.Skipped > 0:
	case t.Sum != 0:
		return problem.Try(problem.New("not every edge is listed alike at both of its ends, as METIS requires"), notMETIS)
	case edges < t.Extra || edges > t.Extra+t.Loops:
		return updates.CountError(edges, t.Extra, "edge")
	}
	return nil
}

func (m *metis) Decode(c *updates.Chunk) {
	vertex := c.Before
	for at, line := range text.EachLine(c.Data) {
		if text.BlankSeparated.IsComment(c.Data, at) {
			continue
		}
		vertex++
		c.At = at
		c.Records++
		// A line is checked before any of it is kept, if there is a way to go on after a bad one.
		var err error
		if c.SkipBad {
			err = m.decodeLine(c, line, vertex, false)
		}
		if err == nil {
			err = m.decodeLine(c, line, vertex, true)
		}
		if err != nil && !c.Reject(err) {
			return
		}
	}
}

func (m *metis) decodeLine(c *updates.Chunk, line []byte, vertex int64, keep bool) error {
	for i := int64(0); ; i++ {
		var field []byte
		if field, line = text.NextWord(line); len(field) == 0 {
			return nil
		}
		if vertex > m.vertices.Count[0] {
			return problem.Try(problem.New("the METIS header declares %d vertices, and this line is for one more", m.vertices.Count[0]), notMETIS)
		}
		if i < m.leading {
			continue
		}
		neighbour, ok := text.WholeNumber(field)
		if !ok {
			return problem.Try(problem.New("%q is not the number of a vertex", text.Shown(text.View(field))), notMETIS)
		}
		if neighbour < 1 || neighbour > m.vertices.Count[0] {
			return problem.Try(problem.New("%w", m.vertices.Outside(neighbour, 0)), notMETIS)
		}
		weight := math.NaN()
		if m.weighted {
			var err error
			if field, line = text.NextWord(line); len(field) == 0 {
				return problem.New("the last neighbour has no weight")
			}
			if weight, err = text.ParseWeight(field, '.'); err != nil {
				return err
			}
		}
		if keep {
			if err := m.add(c, uint32(vertex), uint32(neighbour), weight); err != nil {
				return err
			}
		}
	}
}

func (m *metis) add(c *updates.Chunk, u, v uint32, weight float64) error {
	if m.unweighed {
		weight = math.NaN()
	}
	hash := names.Mix(names.Mix(uint64(min(u, v))<<32|uint64(max(u, v))) ^ math.Float64bits(weight))
	switch {
	case u > v:
		c.Sum -= hash
		return nil
	case u < v:
		c.Sum += hash
		c.Extra++
	default:
		c.Loops++
	}
	return m.AddNumbered(c, u, v, update.Insert, weight)
}
