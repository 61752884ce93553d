package parser

import (
	"strings"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// place says what ends a run of terms, besides the words of the statement around a query.
type place uint8

const (
	inClauses   place = iota
	inCondition       // any clause
	inJoin            // also a comma, or the next join
)

// scan appends the terms up to the next word that belongs to the statement around them.
func (p *parser) scan(terms []term, where place) []term {
	previous, nesting, prefixes, ordering := strayClass, 0, 0, false
	afterValue := len(terms) > 0 && terms[len(terms)-1].class == sourceClass
	for {
		if afterValue && nesting > 0 && p.atScope() {
			p.attachScope()
		}
		c := p.classify(previous, nesting)
		if c == pastClass || where != inClauses && c.startsClause() || nesting == 0 && (c == closeClass || afterValue && p.endsTerms(where)) {
			return terms
		}
		next := term{Token: p.token, class: c}
		switch c {
		case openClass, caseClass:
			if c == openClass && p.startsQuery(p.after(p.token)) {
				p.attachSubquery(&next, terms)
			} else {
				nesting++
			}
		case closeClass, endClass:
			nesting = max(nesting-1, 0)
		case castClass:
			p.attachType(&next)
		case orderClass:
			ordering = true
		case nameClass:
			if ordering && nesting == 0 && p.placeNulls(&terms[len(terms)-1]) {
				continue
			}
		}
		if prefixes++; c != signClass && c != notClass {
			prefixes = 0
		}
		if max(nesting, prefixes) > maxNesting {
			refuse(p.token.Start, "the expression is nested deeper than the limit of "+value.Count(maxNesting), "write it with fewer levels")
		}
		if p.terms++; p.terms > maxTerms {
			refuse(p.token.Start, "the query has more tokens than the limit of "+value.Count(maxTerms), "split it into several queries")
		}
		if c == starClass {
			afterValue = !afterValue // after a value it multiplies, and elsewhere it is one
		} else {
			afterValue = next.class.endsItem() || ordering && classes[c].standIn == "asc"
		}
		if terms, previous = appendDoubling(terms, next), next.class; next.Token == p.token {
			p.advance()
		}
	}
}

// endsTerms reports whether the word after a value belongs to the statement, though it is free as a name.
func (p *parser) endsTerms(where place) bool {
	if p.token.Kind != lexer.Word {
		return where == inJoin && p.at(",")
	}
	return p.atSetOperator() || p.atScope() || where == inJoin && p.atJoin(p.token) ||
		where != inClauses && p.at("ON") || p.at("TO") && p.after(p.token).Kind == lexer.String
}

func (p *parser) attach(start int, what any) {
	if p.attached == nil {
		p.attached = map[int]any{}
	}
	p.attached[start] = what
}

// attachSubquery reads a query in parentheses as the one term t. It goes to sqlparser on its own.
func (p *parser) attachSubquery(t *term, before []term) {
	if last := len(before) - 1; last >= 0 && before[last].class == nameClass {
		switch word := before[last].Token; {
		case p.is(word, "EXISTS"):
			before[last].class = existsClass
		case p.is(word, "ANY") || p.is(word, "ALL") || p.is(word, "SOME"):
			refuse(word.Start, strings.ToUpper(p.spelling(word))+" before a subquery is not supported", "use IN or EXISTS, or compare with its min or max")
		default:
			refuse(t.Start, "a subquery needs parentheses of its own", "write f((SELECT ...))")
		}
	}
	p.attach(t.Start, p.subquery())
	t.class, t.End = subqueryClass, p.lastEnd
}

// attachScope reads the scope before a closing parenthesis.
func (p *parser) attachScope() {
	start, scope := p.token.Start, &ast.Scope{}
	if p.scope(scope); !p.at(")") {
		refuse(start, "a scope inside an expression comes just before a ')'", "write (distance(u, v) USING EXACT), or close the parenthesis before it")
	}
	p.attach(p.token.Start, scope)
}

// attachType reads ::type as the one term t.
func (p *parser) attachType(t *term) {
	if p.advance(); p.token.Kind != lexer.Word {
		p.unexpected("a type")
	}
	p.attach(t.Start, p.token)
	if p.advance(); p.at("PRECISION") {
		p.advance()
	}
	t.End = p.lastEnd
}
