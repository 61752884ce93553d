package cell

// The shape of a table. Two edges share all their cells with probability 8^-8.
const (
	Groups    = 8
	GroupSize = 8
)

// Table is an invertible Bloom table: an edge is in one cell of each group.
// Peeling its pure cells recovers up to about 30 edges.
type Table [Groups * GroupSize]Cell

// Slot returns the index of the cell that place chooses in a group.
func Slot(place uint32, group int) int { return group*GroupSize + int(place>>(4*group)%GroupSize) }

// Add adds c to the cells that place chooses.
func (t *Table) Add(place uint32, c Cell) {
	for group := range Groups {
		to := &t[Slot(place, group)]
		to[0], to[1], to[2], to[3] = Sum(to[0], c[0]), Sum(to[1], c[1]), Sum(to[2], c[2]), Sum(to[3], c[3])
	}
}

// AddTable adds other, cell by cell.
func (t *Table) AddTable(other *Table) {
	for i := range t {
		to, c := &t[i], &other[i]
		to[0], to[1], to[2], to[3] = Sum(to[0], c[0]), Sum(to[1], c[1]), Sum(to[2], c[2]), Sum(to[3], c[3])
	}
}
