package updates

import (
	"strconv"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
)

// A header may declare freeVertices, and verticesToARow more for each row that the file must then have.
const (
	freeVertices   = 1 << 24
	VerticesToARow = 16
)

// Numbering describes the vertices of a format that numbers them.
type Numbering struct {
	Only     bool // every name is a number
	Bounded  bool // and is one of those declared
	TwoSided bool // src and dst are numbered apart, and are named L1, R1 and so on
	First    int64
	Count    [2]int64  // declared, by side; the second only if TwoSided
	prefix   [2]string // in place of L and R
}

// setPrefix parts the two sides if their prefixes differ.
func (n *Numbering) setPrefix(prefix [2]string) {
	if n.prefix = prefix; prefix[0] != prefix[1] && !n.TwoSided {
		n.TwoSided, n.Count[1] = true, n.Count[0]
	}
}

func (n *Numbering) AppendName(name []byte, side int, number int64) []byte {
	if n.prefix != [2]string{} {
		name = append(name, n.prefix[side]...)
	} else if n.TwoSided {
		name = append(name, "LR"[side])
	}
	return strconv.AppendInt(name, number, 10)
}

// IsName reports whether a vertex is named by its number alone, and names.Number takes that.
func (n *Numbering) IsName(number int64) bool {
	return !n.TwoSided && uint64(number) <= names.MaxNumber && n.prefix[0] == ""
}

// Parse checks the number of a vertex on one side.
func (n *Numbering) Parse(field []byte, side int) (int64, error) {
	number, ok := text.WholeNumber(field)
	if !ok {
		return 0, problem.New("%q is not the number of a vertex", text.Shown(text.View(field)))
	}
	if n.Bounded && uint64(number-n.First) >= uint64(n.Count[side]) {
		return 0, n.Outside(number, side)
	}
	return number, nil
}

func (n *Numbering) vertex(c *Chunk, field []byte, side int) (end, error) {
	if !n.TwoSided {
		side = 0
	}
	number, err := n.Parse(field, side)
	if n.IsName(number) {
		return end{number: names.Number(uint32(number))}, err
	}
	from := len(c.Scratch)
	c.Scratch = n.AppendName(c.Scratch, side, number)
	return end{name: c.Scratch[from:]}, err
}

func (n *Numbering) Outside(number int64, side int) error {
	return problem.New("the header declares %s, numbered from %d, and %d is not one of them", value.Counted(n.Count[side], "vertex"), n.First, number)
}

// Within refuses counts that would fill memory on a header's word alone.
func (n *Numbering) Within(rows int64) error {
	declared := n.Count[0] + n.Count[1]
	if declared > names.MaxNumber {
		return problem.New("the header declares %s vertices, and the limit is %s", value.Count(declared), value.Count(names.MaxNumber))
	}
	if limit := freeVertices + VerticesToARow*min(rows, declared); declared > limit {
		return problem.New("the header declares %s vertices, and the limit for a file of %s is %s",
			value.Count(declared), value.Counted(rows, "row"), value.Count(limit))
	}
	return nil
}
