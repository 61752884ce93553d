package output

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/edgewise/edgewise/internal/sql/value"
)

const chartWidth = 72 // where no terminal gives one

// chart draws a label and a number as bars, and live rows as series. Any other result is a table.
type chart struct {
	sink
	columns []string
	drawing Writer // chosen by the first row
}

func newChart(s sink, columns []string) *chart { return &chart{sink: s, columns: columns} }

func (c *chart) Row(cells []any) error {
	switch {
	case c.drawing != nil:
	case c.Live && len(cells) > 2:
		c.drawing = &series{sink: c.sink, columns: c.columns, recent: make([][]float64, len(cells))}
	case len(cells) == 2 && isNumber(cells[1]):
		c.drawing = &bars{sink: c.sink, columns: c.columns, rows: excerpt[bar]{limit: c.roomForRows()}}
	default:
		c.drawing = newTable(c.sink, c.columns)
	}
	return c.drawing.Row(cells)
}

func (c *chart) Close() error {
	if c.drawing == nil {
		c.drawing = newTable(c.sink, c.columns)
	}
	return c.drawing.Close()
}

// magnitude returns a cell as a number to plot, or NaN.
func magnitude(cell any) float64 {
	if number, ok := value.Number(cell); ok && !math.IsInf(number, 0) {
		return number
	}
	switch cell {
	case true:
		return 1
	case false:
		return 0
	}
	return math.NaN()
}

type bar struct {
	label, amount string
	length        float64
}

// bars draws each row as a bar from zero. The scale is that of the rows held when drawing
// starts, which is all of them unless they are very many.
type bars struct {
	sink
	columns                 []string
	rows                    excerpt[bar]
	labelWidth, amountWidth int
	longest                 float64
	started                 bool
}

func (b *bars) Row(cells []any) error {
	const longestLabel, mostHeld = 30, 100_000
	b.rows.add(bar{text.Snip(shown(cells[0]), longestLabel, "…"), shown(cells[1]), magnitude(cells[1])})
	if b.rows.limit == 0 && len(b.rows.kept) == mostHeld {
		b.draw()
	}
	return b.endRow()
}

func (b *bars) Close() error {
	b.draw()
	if b.rows.isCut() {
		b.add(b.rows.tally())
	}
	return b.flush()
}

func (b *bars) draw() {
	rows := b.rows.take(bar{label: "…"})
	if !b.started {
		if !b.NoHeader {
			rows = slices.Insert(rows, 0, bar{label: Safe(b.columns[0]), amount: Safe(b.columns[1])})
		}
		for _, row := range rows {
			b.labelWidth, b.amountWidth = max(b.labelWidth, Width(row.label)), max(b.amountWidth, Width(row.amount))
			if length := math.Abs(row.length); length > b.longest {
				b.longest = length
			}
		}
	}
	b.started = true
	room := max(cmp.Or(b.Width, chartWidth)-b.labelWidth-b.amountWidth-5, 10)
	for _, row := range rows {
		line := text.Pad(row.label, b.labelWidth, ' ') + "  " + text.AlignRight.Apply(row.amount, b.amountWidth) + " │"
		b.add(line, blocks(row.length/b.longest, room), "\n")
	}
}

// blocks draws a share of the room. A negative one is shaded, and one off the scale ends in an arrow.
func blocks(share float64, room int) string {
	size := math.Abs(share)
	switch {
	case !(size > 0):
		return ""
	case size > 1:
		return blocks(math.Copysign(1, share), room) + "▶"
	case share < 0:
		return strings.Repeat("░", max(1, int(math.Round(size*float64(room)))))
	}
	eighths := max(1, int(math.Round(size*float64(8*room))))
	return strings.Repeat("█", eighths/8) + []string{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"}[eighths%8]
}

// series draws, beside each value of a live row, the course of its latest values.
// Each line has its own scale, since the values to come are unknown.
type series struct {
	sink
	columns []string
	recent  [][]float64
}

func (s *series) Row(cells []any) error {
	const first, narrowest = 2, 10 // the position and the time come before the values
	room := (cmp.Or(s.Width, chartWidth) - narrowest - 1) / (len(cells) - first)
	header := text.AlignRight.Apply(Safe(s.columns[0]), narrowest)
	line := text.AlignRight.Apply(shown(cells[0]), narrowest)
	started := s.recent[first] != nil
	for i := first; i < len(cells); i++ {
		name := Safe(s.columns[i])
		width := max(narrowest, Width(name))
		points := max(room-width-3, 8)
		recent := append(s.recent[i], magnitude(cells[i]))
		s.recent[i] = recent[max(0, len(recent)-points):]
		header += "  " + text.AlignRight.Apply(name, width) + strings.Repeat(" ", 1+points)
		line += "  " + text.AlignRight.Apply(shown(cells[i]), width) + " " + text.Pad(sparkline(s.recent[i]), points, ' ')
	}
	if !started && !s.NoHeader {
		s.add(strings.TrimRight(header, " "), "\n")
	}
	s.add(strings.TrimRight(line, " "), "\n")
	return s.endRow()
}

func (s *series) Close() error { return nil }

// sparkline draws values between zero and the largest, or their own extremes if some are negative.
func sparkline(values []float64) string {
	var low, high float64
	for _, v := range values {
		if !math.IsNaN(v) {
			low, high = min(low, v/2), max(high, v/2) // halved, so that the range cannot overflow
		}
	}
	levels, line := []rune("▁▂▃▄▅▆▇█"), make([]rune, len(values))
	for i, v := range values {
		switch {
		case math.IsNaN(v):
			line[i] = ' '
		case low == high:
			line[i] = levels[0]
		default:
			line[i] = levels[int(math.Round((v/2-low)/(high-low)*7))]
		}
	}
	return string(line)
}
