package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"

	executor "github.com/edgewise/edgewise/engine/internal/exec"
)

// Scan gives the rows of a stream's table.
func (p *prepared) Scan(scan *plan.Node, args, around []any, emit executor.Sink) error {
	ask := &p.Asks[scan.Ask]
	e, q := p.streamOf(ask), p.question(ask)
	q.Largest = scan.Largest
	for i, cell := range around {
		if name, ok := expr.NameOf(scan.Around[i], cell); ok {
			// An unknown vertex has no rows, so any other does as well.
			if id, known := e.Names().Lookup(name); known {
				q.Around = append(q.Around, id)
			} else if e.Names().Len() > 0 {
				q.Around = append(q.Around, 0)
			}
		} else if cell != nil {
			q.Around = nil
			break
		}
	}
	slices.Sort(q.Around)
	if q.Around = slices.Compact(q.Around); p.copies != nil && scan.Ask == 0 && scan.Made[0] == 0 {
		return p.copies(q.Around, emit)
	}
	q.Unlabelled = ask.Topic == summary.VerticesTable && q.Around == nil && !slices.Contains(scan.Output, scan.Made[1])
	reply, err := p.tableReply(scan, q, args)
	if err == nil && reply.From != nil {
		err = p.record(scan.Ask, &reply)
	}
	if err != nil || reply.Table == nil {
		return problem.Place(ask.Pos, err)
	}
	for b := range tableBatches(reply.Table, e.Names(), p.run.options.Threads, !scan.Unordered) {
		if err := emit(b); err != nil {
			return err
		}
	}
	return nil
}

// tableReply gives an empty reply if a computed argument is NULL or is no vertex.
func (p *prepared) tableReply(scan *plan.Node, q summary.Question, args []any) (reply stream.Reply, err error) {
	ask := &p.Asks[scan.Ask]
	if args == nil {
		return p.reply(ask, q)
	}
	if slices.Contains(args, nil) {
		return reply, nil
	}
	if ask.Table.Arguments == summary.VertexAndHops && len(args) == 2 {
		if q.K, err = plan.Positive(ask.Name+", for its hops,", args[1]); err != nil {
			return reply, err
		}
		args = args[:1]
	}
	e := p.streamOf(ask)
	if q.Vertices, err = executor.IDs(nil, &batch.Column{Cells: args}, e.Names()); err != nil {
		return reply, err
	}
	if int64(slices.Max(q.Vertices)) >= int64(e.Names().Len()) {
		p.countUnknown(len(p.Params)+scan.Ask, 1)
		return reply, nil
	}
	return p.put(ask, q)
}

// rowScratch is the memory that Rows reuses.
type rowScratch struct {
	ids, vertices []uint32
	rows          []int32
	unsettled     map[int]bool // the questions that have had their warning
}

// Rows asks a function for each row of its arguments.
func (p *prepared) Rows(param int, args *batch.Batch) (column batch.Column, err error) {
	index, facet := p.Params[param].Ask, p.Params[param].Facet
	ask := &p.Asks[index]
	e, q := p.streamOf(ask), p.question(ask)
	var rows []int32
	if q.Vertices, rows, err = p.knownRows(param, args, e.Names()); err != nil {
		return column, err
	}
	if facet == plan.Value && len(args.Columns) == 1 {
		values, reply, err := e.AskColumn(p.run.ctx, ask.Line, q)
		if err != nil {
			return column, err
		}
		if values.Len() > 0 {
			p.recordRow(index, &reply)
			return spread(values, rows, args.Len, e.Names()), nil
		}
	}
	cells := make([]any, args.Len)
	note := func(row int, reply *stream.Reply) {
		cells[rows[row]] = facetOf(reply, facet)
		p.recordRow(index, reply)
	}
	if ask.Topic != summary.CutWeight {
		return batch.Column{Cells: cells}, e.AskEach(p.run.ctx, ask.Line, q, len(rows), note)
	}
	// Each row has its own number of distinct vertices.
	all, width := q.Vertices, len(args.Columns)
	for row := 0; row < len(rows) && err == nil; row++ {
		q.Vertices = all[row*width:][:width]
		var reply stream.Reply
		if reply, err = p.put(ask, q); err == nil {
			note(row, &reply)
		}
	}
	return batch.Column{Cells: cells}, err
}

// spread puts values in the given rows of a column of n, and NULL in the others.
func spread(values summary.Column, rows []int32, n int, dict *names.Dict) batch.Column {
	if values.Vertices != nil {
		ids := slices.Repeat([]uint32{batch.None}, n)
		for i, row := range rows {
			ids[row] = values.Vertices[i]
		}
		return batch.Column{Kind: batch.Vertices, IDs: ids, Names: dict}
	}
	if len(rows) == n {
		return batch.Column{Kind: batch.Ints, Ints: values.Ints}
	}
	ints, nulls := make([]int64, n), slices.Repeat([]bool{true}, n)
	for i, row := range rows {
		ints[row], nulls[row] = values.Ints[i], false
	}
	return batch.Column{Kind: batch.Ints, Ints: ints, Nulls: nulls}
}

// knownRows returns the rows in which every argument is a vertex of the stream, and those vertices.
func (p *prepared) knownRows(param int, args *batch.Batch, dict *names.Dict) (vertices []uint32, rows []int32, err error) {
	s := &p.scratch
	s.ids, s.vertices, s.rows = s.ids[:0], s.vertices[:0], s.rows[:0]
	for i := range args.Columns {
		if s.ids, err = executor.IDs(s.ids, &args.Columns[i], dict); err != nil {
			return nil, nil, err
		}
	}
	count, unknown := uint32(dict.Len()), 0
	for row := range args.Len {
		start, highest := len(s.vertices), uint32(0)
		for at := row; at < len(s.ids); at += args.Len {
			s.vertices, highest = append(s.vertices, s.ids[at]), max(highest, s.ids[at])
		}
		if highest < count {
			s.rows = append(s.rows, int32(row))
			continue
		}
		if s.vertices = s.vertices[:start]; highest != batch.None {
			unknown++
		}
	}
	p.countUnknown(param, unknown)
	return s.vertices, s.rows, nil
}

// countUnknown takes the number of a parameter, or that of a table's question after them.
func (p *prepared) countUnknown(counter, rows int) {
	if rows == 0 {
		return
	}
	if p.unknown == nil {
		p.unknown = make([]int64, len(p.Params)+len(p.Asks))
	}
	p.unknown[counter] += int64(rows)
}

// noteUnknown gives one notice for all the vertices that columns named in vain.
func (p *prepared) noteUnknown() {
	if p.unknown == nil {
		return
	}
	byAsk := p.unknown[len(p.Params):]
	for i, param := range p.Params {
		byAsk[param.Ask] = max(byAsk[param.Ask], p.unknown[i])
	}
	var parts []string
	for i, rows := range byAsk {
		if ask := &p.Asks[i]; rows > 0 {
			outcome := "is NULL"
			if ask.Table != nil {
				outcome = "is empty"
			}
			parts = append(parts, fmt.Sprintf("%s %s in %s whose vertex %s does not have", ask, outcome, value.Counted(rows, "row"), ask.Stream.Name))
		}
	}
	p.run.say(Notice, "%s", strings.Join(parts, "; "))
}

// recordRow keeps the weakest guarantee among the rows.
func (p *prepared) recordRow(index int, reply *stream.Reply) {
	ask, answer := &p.Asks[index], &p.answers[index]
	if reply.Rebuilt {
		p.streamOf(ask).diverge()
	}
	if reply.Warnings != nil {
		p.warnOnce(reply.Warnings...)
	}
	if answer.Name == "" || reply.Guarantee != summary.Exact && weaker(reply, answer) {
		general := *reply
		general.Value, general.Lower, general.Upper, general.Note = nil, nil, nil, ""
		*answer = p.answer(index, &general)
		answer.ByRow = true
	}
	if reply.Unsettled && !p.scratch.unsettled[index] {
		if p.scratch.unsettled == nil {
			p.scratch.unsettled = map[int]bool{}
		}
		p.scratch.unsettled[index] = true
		p.warnOnce(p.unsettled(ask, reply, " in every row").Error())
	}
}

func weaker(reply *stream.Reply, than *Answer) bool {
	return than.Guarantee == summary.Exact.String() || reply.Guarantee == summary.Estimate && than.Guarantee != summary.Estimate.String()
}
