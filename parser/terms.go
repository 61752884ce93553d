package parser

import (
	"strings"

	"github.com/edgewise/edgewise/internal/sql/lexer"
)

// term is a token of a query, with the part that it plays in the grammar.
type term struct {
	lexer.Token
	class class
	// On the last term of an ORDER BY key that had NULLS FIRST or NULLS LAST after it.
	nullsFirst, nullsLast bool
}

// class is an index into classes.
type class uint8

const (
	nameClass class = iota
	literalClass
	typeClass
	sourceClass
	conditionClass
	subqueryClass
	existsClass
	castClass
	strayClass
	openClass
	closeClass
	caseClass
	endClass
	starClass
	asClass
	dotClass
	signClass
	notClass
	orderClass
	firstClauseClass
	lastClauseClass = firstClauseClass + 2
)

// classes gives, for each class, the tokens that belong to it, and the text that stands
// for them before sqlparser. That never sees the user's own text, so its ideas about
// quotes, comments and reserved words do not matter.
//
// Operators are replaced by ones that bind as SQLite's do: || tighter than *, and
// < tighter than =. The builder takes an operator's meaning from the real token.
var classes = [...]struct{ tokens, standIn string }{
	nameClass:      {"", "x"},
	literalClass:   {"", ":v"},
	typeClass:      {"", "signed"},
	sourceClass:    {"", "from t"},
	conditionClass: {"", "* where"},
	subqueryClass:  {"", "(select 1 from t)"},
	existsClass:    {"", "exists"},
	castClass:      {"::", "collate x"},
	strayClass:     {"SELECT", "$"},
	openClass:      {"(", "("},
	closeClass:     {")", ")"},
	caseClass:      {"CASE", "case"},
	endClass:       {"END", "end"},
	starClass:      {"*", "*"},
	asClass:        {"AS", "as"},
	dotClass:       {".", "."},
	signClass:      {"+ -", "-"},
	notClass:       {"NOT", "not"},
	orderClass:     {"ORDER", "order"},

	firstClauseClass: {"WHERE", "where"}, {"GROUP", "group"}, {"HAVING", "having"},

	{"||", "^"}, {"/ %", "/"}, {"< <= > >=", "|"}, {"= == != <>", "="}, {",", ","},
	{"NULL TRUE FALSE", "null"}, {"AND", "and"}, {"OR", "or"}, {"IS", "is"}, {"IN", "in"},
	{"BETWEEN", "between"}, {"LIKE", "like"}, {"ESCAPE", "escape"}, {"CAST", "cast"},
	{"WHEN", "when"}, {"THEN", "then"}, {"ELSE", "else"},
	{"DISTINCT", "distinct"}, {"BY", "by"}, {"ASC DESC", "asc"},
}

// pastClass marks the words that end what sqlparser is shown.
const pastClass = class(len(classes))

var classOf = func() map[string]class {
	table := map[string]class{}
	for i, c := range classes {
		for token := range strings.FieldsSeq(c.tokens) {
			table[token] = class(i)
		}
	}
	for token := range strings.FieldsSeq("; FROM WINDOW USING LIMIT OFFSET EVERY INTO") {
		table[token] = pastClass
	}
	return table
}()

// classOfMark is classOf for symbols of one byte, which are half of a small query.
var classOfMark = func() (table [256]class) {
	for mark := range table {
		c, found := classOf[string(rune(mark))]
		if table[mark] = c; !found {
			table[mark] = strayClass
		}
	}
	return table
}()

func (c class) startsClause() bool { return orderClass <= c && c <= lastClauseClass }

func (c class) endsItem() bool {
	return c <= literalClass || c == subqueryClass || c == castClass || c == closeClass || c == endClass || c == starClass || classes[c].standIn == "null"
}

// classify returns the class of the next token. After AS or a dot, keywords are names.
func (p *parser) classify(previous class, nesting int) class {
	switch kind := p.token.Kind; {
	case kind == lexer.End:
		return pastClass
	case kind == lexer.Word && previous == asClass && nesting > 0:
		return typeClass
	case kind == lexer.Word && (previous == asClass || previous == dotClass) && !p.at("FROM"),
		kind == lexer.String && previous == asClass, kind == lexer.Quoted:
		return nameClass
	case kind == lexer.String || kind == lexer.Number || kind == lexer.Parameter:
		return literalClass
	case kind == lexer.Symbol && p.token.End == p.token.Start+1:
		return classOfMark[p.text[p.token.Start]]
	}
	if c, found := lookUp(p, classOf, p.token); found {
		return c
	}
	if p.token.Kind == lexer.Word {
		return nameClass
	}
	return strayClass
}

// placeNulls reads NULLS FIRST or NULLS LAST, which sqlparser lacks, if it is next.
func (p *parser) placeNulls(last *term) bool {
	if !p.at("NULLS") {
		return false
	}
	place := p.after(p.token)
	if last.nullsFirst, last.nullsLast = p.is(place, "FIRST"), p.is(place, "LAST"); !last.nullsFirst && !last.nullsLast {
		return false
	}
	p.advance()
	p.advance()
	if next := p.classify(nameClass, 0); next != pastClass && next != closeClass && !p.at(",") && !p.atSetOperator() {
		p.unexpected("the end of the sort key")
	}
	return true
}
