package output

import (
	"slices"
	"strings"

	"github.com/jedib0t/go-pretty/v6/table"
	"github.com/jedib0t/go-pretty/v6/text"
)

const (
	pageRows     = 2000 // rows that are laid out together when there is no terminal to cut to
	narrowest    = 10   // a column of text is not squeezed below this
	longestCell  = 2000 // on a terminal; the rest is cut off
	widestPadded = 200  // a longer cell does not widen the pages after its own
)

// boxTable draws rows in a box. go-pretty holds all the rows that it is given, so a long
// result goes to it page by page, and the pages are joined without their inner borders.
type boxTable struct {
	sink
	header  table.Row
	numeric []bool
	widths  []int // so far; a later page is never narrower
	rows    excerpt[table.Row]
	bottom  string // the border that ends the pages drawn; empty before the first
}

func newTable(s sink, columns []string) *boxTable {
	t := &boxTable{sink: s, numeric: make([]bool, len(columns)), widths: make([]int, len(columns))}
	t.rows.limit = s.roomForRows()
	if !s.NoHeader {
		t.header = make(table.Row, len(columns))
		for i, column := range columns {
			t.header[i] = t.clipped(Safe(column))
		}
	}
	return t
}

func (t *boxTable) clipped(cell string) string {
	if t.Width > 0 && len(cell) > longestCell {
		return text.Snip(cell, longestCell, "…")
	}
	return cell
}

func (t *boxTable) Row(cells []any) error {
	row := make(table.Row, len(cells))
	for i, cell := range cells {
		row[i] = t.clipped(shown(cell))
		t.numeric[i] = t.numeric[i] || isNumber(cell)
	}
	t.rows.add(row)
	if t.Live || t.rows.limit == 0 && len(t.rows.kept) == pageRows {
		t.draw(t.rows.take(nil))
	}
	return t.endRow()
}

func (t *boxTable) Close() error {
	if t.Live {
		return nil
	}
	gap := slices.Repeat(table.Row{"…"}, len(t.widths))
	if rows := t.rows.take(gap); len(rows) > 0 || t.bottom == "" {
		t.draw(rows)
	}
	t.add(t.bottom)
	if !t.NoHeader || t.rows.isCut() {
		t.add(t.rows.tally())
	}
	return t.flush()
}

// draw adds a page of rows, but for its bottom border.
func (t *boxTable) draw(rows []table.Row) {
	first := t.bottom == ""
	if t.header == nil && len(rows) == 0 {
		return
	}
	widths := t.measure(rows)
	if t.Width > 0 && !t.Live && boxWidth(widths) > t.Width && len(rows) == 1 && first && t.header != nil && len(widths) > 1 {
		t.drawUpright(rows[0])
		return
	}
	page := table.NewWriter()
	page.SetStyle(table.StyleLight)
	page.Style().Format.Header = text.FormatDefault
	page.Style().Options.DrawBorder = !t.Live // a live table has no end to draw a border at
	page.SetColumnConfigs(t.layout(rows, widths))
	if first && t.header != nil {
		page.AppendHeader(t.header)
	}
	page.AppendRows(rows)
	drawn := page.Render() + "\n"
	if t.Live {
		t.bottom = "\n"
		t.add(drawn)
		return
	}
	if !first {
		_, drawn, _ = strings.Cut(drawn, "\n")
	}
	last := strings.LastIndexByte(drawn[:len(drawn)-1], '\n') + 1
	t.add(drawn[:last])
	t.bottom = drawn[last:]
}

// drawUpright draws a single row that is too wide as a line for each column.
func (t *boxTable) drawUpright(row table.Row) {
	rows := make([]table.Row, len(row))
	for i := range row {
		rows[i] = table.Row{t.header[i], row[i]}
	}
	t.header, t.numeric, t.widths = nil, make([]bool, 2), make([]int, 2)
	t.draw(rows)
}

// measure returns the width that each column would like.
func (t *boxTable) measure(rows []table.Row) []int {
	const roomToGrow = 8
	widths := slices.Clone(t.widths)
	widen := func(row table.Row) {
		for i, cell := range row {
			widths[i] = max(widths[i], Width(cell.(string)))
		}
	}
	widen(t.header)
	for _, row := range rows {
		widen(row)
	}
	for i := range widths {
		if t.Live {
			widths[i] = max(widths[i], roomToGrow)
		}
		if widths[i] <= widestPadded {
			t.widths[i] = widths[i]
		}
	}
	return widths
}

// layout wraps the widest columns of text until the table fits: between words if
// that is enough, and else within them. A number is never broken.
func (t *boxTable) layout(rows []table.Row, widths []int) []table.ColumnConfig {
	configs := make([]table.ColumnConfig, len(widths))
	squeeze := func(floors []int) {
		for boxWidth(widths) > t.Width {
			widest := -1
			for i, width := range widths {
				if !t.numeric[i] && width > max(floors[i], narrowest) && (widest < 0 || width > widths[widest]) {
					widest = i
				}
			}
			if widest < 0 {
				return
			}
			widths[widest]--
			configs[widest] = table.ColumnConfig{WidthMax: widths[widest], WidthMaxEnforcer: text.WrapSoft}
		}
	}
	if t.Width > 0 {
		squeeze(longestWords(append(rows, t.header), len(widths)))
		squeeze(make([]int, len(widths)))
	}
	for i := range configs {
		configs[i].Number, configs[i].WidthMin = i+1, widths[i]
		configs[i].Align, configs[i].AlignHeader = text.AlignLeft, text.AlignLeft
		if t.numeric[i] {
			configs[i].Align, configs[i].AlignHeader = text.AlignRight, text.AlignRight
		}
	}
	return configs
}

func longestWords(rows []table.Row, columns int) []int {
	longest := make([]int, columns)
	for _, row := range rows {
		for i, cell := range row {
			for word := range strings.FieldsSeq(cell.(string)) {
				longest[i] = max(longest[i], Width(word))
			}
		}
	}
	return longest
}

func boxWidth(widths []int) int {
	total := 1
	for _, width := range widths {
		total += width + 3
	}
	return total
}
