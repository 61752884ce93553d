package engine

import (
	"os"
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/input"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// catalog is how a query reaches streams and files, while it is planned.
type catalog struct {
	*prepared
	known []knownStream
	room  [1]knownStream
}

type knownStream struct {
	named, read *entry
	view        *plan.Stream
}

func (c *catalog) Stream(name string) *plan.Stream {
	e := c.run.lookup(ast.Name{Text: name})
	if e == nil || c.run.refuseDamaged(ast.Name{Text: name}) != nil {
		return nil
	}
	for _, known := range c.known {
		if known.named == e {
			return known.view
		}
	}
	read := e
	if c.frozen != nil && c.frozen(e) {
		read = &entry{Stream: e.Snapshot()}
	}
	view := read.View()
	inserts, deletes := read.Counts()
	view.Vertices, view.Edges = int64(read.Names().Len()), inserts-deletes
	c.known = append(c.known, knownStream{e, read, view})
	return view
}

func (c *catalog) NoStream(name ast.Name) error {
	_, err := c.run.find(name)
	return err
}

func (c *catalog) find(view *plan.Stream) knownStream {
	return c.known[slices.IndexFunc(c.known, func(known knownStream) bool { return known.view == view })]
}

func (c *catalog) File(file ast.File, options []ast.Option) (*plan.File, error) {
	p := c.prepared
	request, err := p.run.request(file, options, nil)
	if err != nil {
		return nil, err
	}
	table, err := input.OpenTable(p.run.ctx, request)
	if err != nil {
		return nil, err
	}
	p.readsFiles = true
	p.openNulls = p.openNulls || !request.Options.NullsGiven
	opened := &plan.File{Path: file.Path}
	for i, name := range table.Columns {
		opened.Columns = append(opened.Columns, plan.Column{Name: name, Type: table.Types[i]})
	}
	for _, path := range request.Files {
		if info, err := os.Stat(path); err == nil {
			opened.Bytes += info.Size()
		}
	}
	opened.Scan = func(wanted []bool, emit func(*batch.Batch) error) error {
		report, err := table.Scan(p.run.ctx, wanted, emit)
		if report.Skipped > 0 {
			p.warnOnce(value.Counted(report.Skipped, "bad row") + " of " + file.Path + " skipped")
		}
		p.warnOnce(report.Warnings...)
		p.run.sayAll(Notice, report.Notices)
		return err
	}
	return opened, nil
}

// route is what the planner's choices rest on, for one summary.
type route struct {
	candidate                    *plan.Candidate
	damaged, standby, lastResort bool
}

// rerouted reports whether the summaries of the query's streams have changed since it last said so.
func (p *prepared) rerouted() bool {
	known, changed := 0, false
	for _, e := range p.entries {
		for _, c := range e.View().Candidates {
			if now := (route{c, c.Damaged, c.Standby, c.LastResort}); known == len(p.routes) || p.routes[known] != now {
				p.routes, changed = append(p.routes[:known], now), true
			}
			known++
		}
	}
	changed = changed || known < len(p.routes)
	p.routes = p.routes[:known]
	return changed
}

// Room is the memory that joins, sorts and groups may hold beside the streams.
func (p *prepared) Room() (room int64, limit string) {
	room, limit = p.run.options.MemoryLimit, "the memory limit of "
	if room == 0 {
		// The collector needs as much again.
		room, limit = memory.Available()/2, "half of the memory there is, "
	}
	held, _ := p.run.othersBytes(nil)
	return room - held, limit + value.Size(float64(room))
}
