package parser

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/xwb1989/sqlparser"

	"github.com/edgewise/edgewise/internal/sql/lexer"
)

// A query's shape is the classes of its terms. Queries that differ only in their names
// and values have one shape, and share one tree, which nobody changes.
const (
	maxCachedShapes = 512
	maxCachedTerms  = 256
)

var shapes = struct {
	sync.RWMutex
	trees map[string]*sqlparser.Select
}{trees: map[string]*sqlparser.Select{}}

// grammar returns sqlparser's tree for the terms.
func (p *parser) grammar(terms []term) *sqlparser.Select {
	if len(terms) > maxCachedTerms {
		refuseLongChains(terms)
		return p.parseShape(terms)
	}
	shape := make([]byte, len(terms), maxCachedTerms)
	for i := range terms {
		shape[i] = byte(terms[i].class)
	}
	shapes.RLock()
	tree := shapes.trees[string(shape)]
	shapes.RUnlock()
	if tree != nil {
		return tree
	}
	tree = p.parseShape(terms)
	shapes.Lock()
	defer shapes.Unlock()
	if len(shapes.trees) >= maxCachedShapes {
		clear(shapes.trees)
	}
	shapes.trees[string(shape)] = tree
	return tree
}

func (p *parser) parseShape(terms []term) *sqlparser.Select {
	// With DISTINCT here, a second one at the start of the list is an error.
	var text strings.Builder
	text.WriteString("select distinct ")
	ends := make([]int, len(terms))
	for i, t := range terms {
		text.WriteString(classes[t.class].standIn)
		text.WriteByte(' ')
		ends[i] = text.Len()
	}
	tree, err := sqlparser.ParseStrictDDL(text.String())
	if err != nil {
		// The position counts the space after the token that did not fit.
		position := text.Len() + 1
		fmt.Sscanf(err.Error(), "syntax error at position %d", &position)
		culprit, _ := slices.BinarySearch(ends, position)
		p.syntaxError(terms, culprit)
	}
	return tree.(*sqlparser.Select)
}

// syntaxError explains why terms[i] does not fit. Past the terms lies the parser's next token.
func (p *parser) syntaxError(terms []term, i int) {
	culprit, before := p.token, term{class: strayClass}
	if i < len(terms) {
		culprit = terms[i].Token
	}
	// The word before the culprit may have passed for a name or an alias.
	if i > 0 {
		before = terms[i-1]
		p.refuseUnsupported(before.Token)
	}
	p.refuseInvalid(culprit)
	p.refuseUnsupported(culprit)
	cause := "unexpected " + strings.TrimPrefix(p.describeToken(culprit), "the ")
	remedy := p.missedSemicolon(culprit)
	if remedy == "" {
		remedy = p.nearest(culprit, operatorWords)
	}
	if remedy == "" && i > 1 && terms[i-2].class.endsItem() {
		if remedy = p.nearest(before.Token, operatorWords); remedy != "" {
			refuse(before.Start, "unexpected "+p.describeToken(before.Token), remedy)
		}
	}
	if remedy == "" {
		remedy = p.syntaxRemedy(terms[:i], before, culprit)
	}
	refuse(p.place(culprit), cause, remedy)
}

var operatorWords = append([]string{"AND", "BETWEEN", "LIKE", "DESC", "THEN", "ELSE", "NULL"}, clauseWords...)

func (p *parser) syntaxRemedy(read []term, before term, culprit lexer.Token) string {
	isOneOf := func(t lexer.Token, words string) bool {
		return slices.ContainsFunc(strings.Fields(words), func(word string) bool { return p.is(t, word) })
	}
	var open []class
	for _, t := range read {
		if t.class == openClass || t.class == caseClass {
			open = append(open, t.class)
		} else if len(open) > 0 && (t.class == closeClass || t.class == endClass) {
			open = open[:len(open)-1]
		}
	}
	switch {
	case p.is(before.Token, "IS") || before.class == notClass && len(read) > 1 && p.is(read[len(read)-2].Token, "IS"):
		return "IS takes NULL, TRUE or FALSE; compare other values with ="
	case p.is(culprit, "ORDER") && len(open) > 0:
		return "ORDER BY inside a function is not supported: sort the rows in a subquery, as in FROM (SELECT ... ORDER BY x)"
	case p.is(before.Token, "IN"):
		return "IN takes a list or a query, in parentheses"
	case isOneOf(before.Token, "GROUP ORDER"):
		return "write " + strings.ToUpper(p.spelling(before.Token)) + " BY"
	case before.class == asClass || before.class == dotClass:
		return "a name must come here"
	case before.class == typeClass:
		return "the form is CAST(x AS type), with a type of one word"
	case p.is(culprit, "NOT") && !before.class.endsItem():
		return "put NOT and its condition in parentheses"
	case !before.class.endsItem() && !isOneOf(before.Token, "ASC DESC"):
		if culprit.Kind == lexer.Word {
			return "a value must come here; a name that is a keyword needs double quotes"
		}
		return "a value must come here"
	case isOneOf(culprit, "= == != <> < <= > >= IN LIKE BETWEEN NOT"):
		return "put the comparison before it in parentheses, or join the two with AND"
	case culprit.Kind == lexer.Number || culprit.Kind == lexer.String || culprit.Kind == lexer.Quoted ||
		culprit.Kind == lexer.Word && !lexer.IsKeyword(p.spelling(culprit)):
		return "a comma or an operator may be missing before it"
	case len(open) > 0 && open[len(open)-1] == caseClass:
		return "the form is CASE [x] WHEN ... THEN ... [ELSE ...] END"
	case len(open) > 0:
		return "a ')' may be missing before it"
	}
	return "the form is " + selectForm
}
