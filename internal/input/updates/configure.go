package updates

import (
	"math"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Configure settles how numbers and times are spelled, from the options or else from the sample.
// It then finds the columns that the options and WHERE name. Column and l.Headings must be set.
func (r *Rules) Configure(l *Layout, s text.Sample, o *options.Options, rows []text.Row) error {
	o.Blank(rows)
	v := columns.ValuesOf(rows, r.Column)
	r.charset = s.Charset
	if r.Decimal = o.Decimal; r.Decimal == 0 {
		numbers := v[role.Weight]
		for _, name := range o.Tested() {
			numbers = append(numbers, text.ColumnOf(rows, columns.IndexFold(l.Headings, name))...)
		}
		r.Decimal = columns.CommonMark(numbers)
	}
	if r.Decimal == ',' {
		l.Details = append(l.Details, "decimal commas")
	}
	if r.style = options.TimeFormats[o.TimeFormat]; o.TimeFormat == "" {
		r.style = l.GuessTimeStyle(v[role.Time])
	}
	if r.WholeIDs = o.IDs == "whole"; o.IDs == "" && !r.Numbers.Only {
		r.WholeIDs = l.GuessWholeIDs(v[role.Src], v[role.Dst])
	}
	if at := r.Column[role.Op]; at >= 0 && at < len(l.Headings) {
		r.Ops = columns.OpStyle(l.Headings[at], v[role.Op])
	}
	r.Lightest, r.Heaviest = math.Inf(-1), math.Inf(1)
	r.prefix, r.nulls, r.loneEnds, r.record = o.Prefix, o.Nulls, o.LoneEnds, o.Records || r.record
	if r.prefix != [2]string{} {
		r.Numbers.setPrefix(r.prefix)
		l.Vertices.setPrefix(r.prefix)
	}
	if o.Scan != nil {
		r.scan = newScan(l, o.Scan)
		return nil
	}
	for _, k := range o.Keys {
		at := columns.IndexFold(l.Headings, k.Column)
		if at < 0 {
			return problem.Suggest(problem.New("keys has %s, which names no column", k.Column), k.Column, l.Headings)
		}
		r.keys = append(r.keys, key{k.Prefix, at})
		if o.IDs == "" {
			l.DoubtFloated(text.ColumnOf(rows, at))
		}
	}
	l.NumericIDs = !r.WholeIDs && o.IDs == "" && text.All(v[role.Src], value.IsWholeNumber) && !r.Numbers.Only
	return r.compile(l, o)
}

// ListVertices makes each row add its src as a vertex.
func (r *Rules) ListVertices() { r.record = true }

// IsKey reports whether a column links records.
func (r *Rules) IsKey(column int) bool {
	return slices.ContainsFunc(r.keys, func(k key) bool { return k.column == column })
}

// Reads reports whether a column is looked at, so that a format can leave the others unread.
func (r *Rules) Reads(column int) bool {
	if r.scan != nil {
		return slices.Contains(r.scan.from, column)
	}
	return slices.Contains(r.Column[:], column) || r.IsKey(column) ||
		r.filter != nil && slices.ContainsFunc(r.filter.inputs, func(in input) bool { return in.column == column })
}
