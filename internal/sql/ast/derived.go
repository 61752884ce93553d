package ast

// The statements that change a stream by the rows of a query.
type (
	// InsertSelect is INSERT ... SELECT.
	InsertSelect struct {
		Stream   Name
		Vertices bool     // each row is a vertex, not an edge
		Columns  []string // nil for src, dst, weight and time, or the first few of them
		Query    *Select
		Pos      int // of the query
	}

	// CreateSelect is CREATE STREAM ... AS SELECT.
	CreateSelect struct {
		Create
		Query *Select
		Pos   int
	}

	// DeleteWhere is a DELETE whose condition does more than name one edge.
	DeleteWhere struct {
		Stream Name
		All    bool
		Where  *Expr
	}

	// DeleteVertex is DELETE VERTEX, of the listed vertices or else of those that Query gives.
	DeleteVertex struct {
		Stream   Name
		Vertices []string
		Query    *Select
		Pos      int
	}
)

func (*InsertSelect) statement() {}
func (*CreateSelect) statement() {}
func (*DeleteWhere) statement()  {}
func (*DeleteVertex) statement() {}
