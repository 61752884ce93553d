package expr

import (
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// operand is a side of a comparison. Beside a vertex, a number that was written out
// counts by its spelling: 007 is not 7, and a long number is not rounded.
type operand struct {
	value   evaluator
	written any // the spelling as a Vertex, or nil
}

// side is the value of an operand in one row.
type side struct{ cell, written any }

func (o operand) read(f *frame) side { return side{o.value(f), o.written} }

func (c *compiler) operands(exprs []*ast.Expr) []operand {
	operands := make([]operand, len(exprs))
	for i, e := range exprs {
		operands[i] = operand{c.compile(e), written(e)}
	}
	return operands
}

func written(e *ast.Expr) any {
	if e.Kind == ast.Literal && e.Name != "" {
		return value.Vertex(e.Name)
	}
	return nil
}

// NameOf returns the name of the vertex that cell, the value of e, stands for. A nil e is no literal.
func NameOf(e *ast.Expr, cell any) (string, bool) {
	if e != nil && e.Kind == ast.Literal && e.Name != "" {
		return e.Name, true
	}
	return asName(cell)
}

// beside returns the cell that s is when it is compared with other.
func (s side) beside(other side) any {
	if _, vertex := other.cell.(value.Vertex); vertex && s.written != nil {
		return s.written
	}
	return s.cell
}

// compareSides orders two sides. The order is not known if one is NULL.
func (f *frame) compareSides(pos int, a, b side) (order int, known bool) {
	if a.cell == nil || b.cell == nil {
		return 0, false
	}
	order, err := Compare(a.beside(b), b.beside(a))
	if err != nil {
		f.fail(pos, err)
	}
	return order, err == nil
}

func (f *frame) equal(pos int, a, b side) truth {
	if a.cell == nil || b.cell == nil {
		return unknown
	}
	same, err := Equal(a.beside(b), b.beside(a))
	if err != nil {
		f.fail(pos, err)
		return unknown
	}
	return truthOf(same)
}

// less tests a < b.
func (f *frame) less(pos int, a, b side) truth {
	f.checkBound(pos, a, b)
	f.checkBound(pos, b, a)
	if order, known := f.compareSides(pos, a, b); known {
		return truthOf(order < 0)
	}
	return unknown
}

// checkBound refuses vertex < 2.5 and its kin. As a name, 2.5 comes after every whole
// number, which is not what anyone who writes that means.
func (f *frame) checkBound(pos int, vertex, bound side) {
	if _, ok := vertex.cell.(value.Vertex); !ok {
		return
	}
	if _, ok := value.Number(bound.cell); !ok {
		return
	}
	if name, _ := asName(bound.beside(vertex)); !value.IsWholeNumber(name) {
		f.fail(pos, problem.Try(problem.New("vertices are names, and have no order against the number %.40s", name),
			"write a plain whole number, or CAST the vertex AS REAL"))
	}
}

// comparing returns the test that an operator makes.
func comparing(operator string) func(f *frame, pos int, a, b side) truth {
	switch operator {
	case "=":
		return (*frame).equal
	case "!=":
		return func(f *frame, pos int, a, b side) truth { return -f.equal(pos, a, b) }
	case "<":
		return (*frame).less
	case ">=":
		return func(f *frame, pos int, a, b side) truth { return -f.less(pos, a, b) }
	case ">":
		return func(f *frame, pos int, a, b side) truth { return f.less(pos, b, a) }
	}
	return func(f *frame, pos int, a, b side) truth { return -f.less(pos, b, a) }
}

func (c *compiler) comparison(e *ast.Expr) evaluator {
	args, test := c.operands(e.Args), comparing(e.Name)
	return func(f *frame) any { return test(f, e.Pos, args[0].read(f), args[1].read(f)).cell() }
}

func (c *compiler) between(e *ast.Expr) evaluator {
	args := c.operands(e.Args)
	return func(f *frame) any {
		x := args[0].read(f)
		outside := max(f.less(e.Pos, x, args[1].read(f)), f.less(e.Pos, args[2].read(f), x))
		return (-outside).cell()
	}
}

func (c *compiler) in(e *ast.Expr) evaluator {
	args := c.operands(e.Args)
	set := newLiteralSet(e.Args[1:])
	return func(f *frame) any {
		x := args[0].read(f)
		if x.cell == nil {
			return nil
		}
		found, settled := set.has(x.cell)
		for i := 1; !settled && i < len(args) && found != yes; i++ {
			found = max(found, f.equal(e.Args[i].Pos, x, args[i].read(f)))
		}
		return found.cell()
	}
}

// literalSet finds a cell in a list of written numbers and strings without going through it.
type literalSet struct {
	names      map[string]bool // the strings, and the spellings of the numbers
	numbers    map[any]bool
	hasStrings bool
	absent     truth // unknown if the list has a NULL
}

// newLiteralSet returns nil if the list has anything else.
func newLiteralSet(list []*ast.Expr) *literalSet {
	set := &literalSet{names: map[string]bool{}, numbers: map[any]bool{}, absent: no}
	for _, e := range list {
		if e.Kind != ast.Literal {
			return nil
		}
		switch x := literalValue(e).(type) {
		case nil:
			set.absent = unknown
		case string:
			set.names[x], set.hasStrings = true, true
		case int64, float64:
			set.names[e.Name], set.numbers[normalized(x)] = true, true
		default:
			return nil
		}
	}
	return set
}

// has leaves a mix of types unsettled, for the comparison to report.
func (s *literalSet) has(cell any) (result truth, settled bool) {
	if s == nil {
		return no, false
	}
	found := false
	switch x := cell.(type) {
	case value.Vertex:
		found, settled = s.names[string(x)], true
	case value.Field:
		found, settled = s.names[string(x)] || s.numbers[normalized(x.Number())], true
	case string:
		found, settled = s.names[x], len(s.numbers) == 0
	case int64, float64:
		found, settled = s.numbers[normalized(cell)], !s.hasStrings
	}
	if !settled {
		return no, false
	}
	return max(truthOf(found), s.absent), true
}
