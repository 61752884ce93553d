package updates

import (
	"bytes"
	"math"
	"slices"
	"time"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// filter is the WHERE of a LOAD, for the columns of one file.
type filter struct {
	condition *expr.Condition
	inputs    []input
	isRange   bool // it only bounds the weight, and Lightest and Heaviest say how
}

// input is what a name in the condition stands for: a role, or else a column.
type input struct {
	role   role.Role
	column int
}

// compile looks a name up among the file's columns first, and then among the roles.
func (r *Rules) compile(l *Layout, o *options.Options) (err error) {
	if o.Where == nil {
		return nil
	}
	f, tested := &filter{}, o.Tested()
	for _, name := range tested {
		in := input{role.None, columns.IndexFold(l.Headings, name)}
		if in.column < 0 && l.Headings == nil {
			in.column = options.ColumnNumber(name) - 1
		}
		if in.column >= 0 {
			in.role = role.Role(slices.Index(r.Column[:], in.column))
		} else if in.role = role.Role(slices.Index(role.Names[:], name)); in.role == role.None {
			known := slices.Concat(l.Headings, role.Names[:role.Op])
			return problem.Suggest(problem.New("WHERE names %s, which is no column of this file", name), name, known)
		} else if in.role >= role.Weight && r.Column[in.role] < 0 && l.Headings != nil && !l.LateRoles {
			return problem.Try(problem.New("WHERE names %s, and no column has that role", name), "give %s='...', or name one of %s", name, text.Listed(l.Headings))
		}
		f.inputs = append(f.inputs, in)
	}
	if f.condition, err = expr.NewCondition(o.Where, tested); err != nil {
		return err
	}
	// Under a name of its own an empty weight is NULL, and only under the role's name is it 1.
	f.isRange = len(tested) == 1 && f.inputs[0].role == role.Weight && r.narrow(o.Where)
	if r.filter = f; !f.isRange {
		r.Lightest, r.Heaviest = math.Inf(-1), math.Inf(1)
	}
	return nil
}

// narrow reports whether a condition on the weight alone is a range, and sets its bounds.
func (r *Rules) narrow(e *ast.Expr) bool {
	if e.Kind != ast.Operator || len(e.Args) < 2 {
		return false
	}
	if e.Name == "and" {
		return text.All(e.Args, r.narrow)
	}
	var bounds []float64
	for _, arg := range e.Args[1:] {
		x, ok := value.Number(arg.Value)
		if arg.Kind != ast.Literal || !ok || math.Abs(x) >= 1<<53 || e.Args[0].Kind != ast.Word {
			return false
		}
		bounds = append(bounds, x)
	}
	low, high := math.Inf(-1), math.Inf(1)
	switch e.Name {
	case ">=":
		low = bounds[0]
	case ">":
		low = math.Nextafter(bounds[0], high)
	case "<=":
		high = bounds[0]
	case "<":
		high = math.Nextafter(bounds[0], low)
	case "=", "between":
		low, high = bounds[0], bounds[len(bounds)-1]
	default:
		return false
	}
	r.Lightest, r.Heaviest = max(r.Lightest, low), min(r.Heaviest, high)
	return true
}

func (r *Rules) inRange(c *Chunk, row *Row) bool {
	weight := row.weight
	if math.IsNaN(weight) && row.Op != update.Insert {
		c.Note(UntestedDeletion)
	} else if math.IsNaN(weight) && r.filter.inputs[0].column < 0 {
		weight = 1
	}
	if weight >= r.Lightest && weight <= r.Heaviest {
		return true
	}
	c.Filtered++
	return false
}

func (f *filter) holds(c *Chunk, r *Rules, cells *Cells, fields [][]byte) (holds bool, err error) {
	if c.compiled != f {
		c.compiled, c.condition, c.cells = f, f.condition.Clone(), make([]any, len(f.inputs))
	}
	for i, in := range f.inputs {
		if c.cells[i], err = in.read(c, r, cells, fields); err != nil {
			return false, err
		}
	}
	if holds, err = c.condition.Holds(c.cells); err != nil {
		if known, ok := err.(*problem.Error); ok {
			err = problem.Try(problem.New("WHERE fails: %s", known.Cause), "give null='...' for a spelling that means an empty field, or on_error='skip' to pass over such rows")
		}
		return false, err
	} else if holds {
		return true, nil
	}
	c.Filtered++
	if slices.Contains(c.cells, nil) && len(cells[role.Src]) > 0 && (r.record || len(cells[role.Dst]) > 0) {
		if op, _ := r.op(cells); op == update.Delete {
			c.Note(UntestedDeletion)
		}
	}
	return false, nil
}

func (in input) read(c *Chunk, r *Rules, cells *Cells, fields [][]byte) (any, error) {
	cell := fieldAt(fields, in.column)
	if in.role != role.None {
		cell = cells[in.role]
	}
	switch {
	case len(cell) == 0:
		if op, _ := r.op(cells); in.role == role.Weight && in.column < 0 && op == update.Insert {
			return 1.0, nil
		}
		return nil, nil
	case in.role == role.Weight:
		return r.weight(cells)
	case in.role == role.Time && (in.column < 0 || !text.IsNumber(text.View(cell))):
		micros, err := r.time(cells)
		return time.UnixMicro(micros).UTC(), err
	}
	cell, err := r.field(c, cell)
	return value.Field(text.View(cell)), err
}

// field returns a cell as a query sees it.
func (r *Rules) field(c *Chunk, cell []byte) (_ []byte, err error) {
	if !isPlainASCII(cell) {
		if cell, err = r.decodeName(c, cell); err != nil {
			return nil, err
		}
	}
	if len(cell) > 0 && cell[0] == '\'' {
		cell = r.unguarded(cell)
	}
	if r.Decimal == ',' && bytes.IndexByte(cell, ',') >= 0 {
		if x, err := text.ParseWeight(cell, ','); err == nil {
			return []byte(value.Text(x)), nil
		}
	}
	return cell, nil
}
