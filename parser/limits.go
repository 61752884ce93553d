package parser

import "github.com/edgewise/edgewise/internal/sql/value"

// The limits of one query. They bound the time and the stack that it can take.
const (
	maxTerms   = 1_000_000
	maxNesting = 100  // parentheses and CASE inside each other, or prefix operators in a row
	maxDepth   = 1000 // of an expression's tree; a chain of n operators is n deep

	maxSubqueries = 32   // inside each other
	maxBlocks     = 1000 // SELECTs in a statement
	maxTables     = 64   // in one FROM
)

func refuseDepth(offset int) {
	refuse(offset, "the expression has more levels of operators than the limit of "+value.Count(maxDepth),
		"write a long chain of OR as IN (...), or group its parts in parentheses")
}

// binding ranks the stand-ins that follow a value, from the separators to the tightest operator.
var binding = map[string]int{",": 0, "when": 0, "then": 0, "else": 0, "or": 1, "and": 2, "is": 3, "|": 4, "-": 5, "*": 6, "/": 6, "^": 7}

// refuseLongChains spares sqlparser the work on a chain of operators that is far too long.
// The builder finds the exact depth; this count is loose, as it includes the AND of BETWEEN.
func refuseLongChains(terms []term) {
	var chains [maxNesting + 1][8]int // operators so far, by nesting and by rank
	nesting, previous := 0, strayClass
	for _, t := range terms {
		rank, ranked := binding[classes[t.class].standIn]
		switch chain := &chains[nesting]; {
		case t.class == openClass || t.class == caseClass:
			nesting++
		case t.class == closeClass || t.class == endClass:
			clear(chain[:])
			nesting = max(nesting-1, 0)
		case t.class.startsClause() || ranked && rank == 0:
			clear(chain[:])
		case ranked && previous.endsItem():
			clear(chain[rank+1:])
			if chain[rank]++; chain[rank] > 2*maxDepth {
				refuseDepth(t.Start)
			}
		}
		previous = t.class
	}
}
