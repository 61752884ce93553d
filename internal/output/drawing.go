package output

import (
	"math"
	"strings"

	"github.com/edgewise/edgewise/internal/output/picture"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// drawing gathers rows as edges, and draws them when they have all come.
type drawing struct {
	sink
	edgeColumns
	columns []string
	picture picture.Picture
	draw    func(*picture.Picture) string
}

func newDrawing(draw func(*picture.Picture) string) func(sink, []string) Writer {
	return func(s sink, columns []string) Writer {
		return &drawing{sink: s, edgeColumns: edgeColumnsOf(columns), columns: columns, draw: draw}
	}
}

func (d *drawing) Row(cells []any) error {
	route, err := d.route(cells)
	if err != nil {
		return err
	}
	weight := math.NaN()
	if d.weight >= 0 {
		if number, ok := value.Number(cells[d.weight]); ok && !math.IsInf(number, 0) {
			weight = number
		}
	}
	var details strings.Builder
	for i, cell := range cells {
		if _, isPath := cell.(value.Path); !isPath && i != d.src && i != d.dst {
			details.WriteString("\n" + Safe(d.columns[i]) + ": " + shown(cell))
		}
	}
	vertex := func(i int) uint32 { return d.picture.Vertex(route[i], Safe(route[i])) }
	for i := 0; i < len(route) && err == nil; i++ {
		err = d.picture.Edge(vertex(max(i-1, 0)), vertex(i), weight, details.String())
	}
	return err
}

func (d *drawing) Close() error {
	d.add(d.draw(&d.picture))
	return d.flush()
}
