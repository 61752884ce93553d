package parser

import (
	"math"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

func (p *parser) create() ast.Statement {
	p.expect("STREAM")
	ifNotExists := p.acceptIf("NOT", "EXISTS")
	stream := p.stream()
	create := &ast.Create{Stream: stream, IfNotExists: ifNotExists}
	for more := p.accept("WITH"); more; more = p.accept(",") {
		create.Summaries = append(create.Summaries, p.summary())
	}
	if p.accept("AS") {
		if start := p.token.Start; p.atQuery() || create.Summaries != nil {
			return &ast.CreateSelect{Create: *create, Query: p.selectStatement(), Pos: start}
		}
		derive := &ast.Derive{Stream: stream, IfNotExists: ifNotExists, Summary: p.summary()}
		p.expect("OF")
		if derive.Of, derive.File = p.streamOrFile(); derive.File != nil {
			derive.Options = p.options()
		}
		return derive
	}
	return create
}

// acceptIf reads an optional IF and the words that must follow it.
func (p *parser) acceptIf(words ...string) bool {
	if !p.at("IF") {
		return false
	}
	p.advance()
	for _, word := range words {
		p.expect(word)
	}
	return true
}

func (p *parser) alter() *ast.Alter {
	p.expect("STREAM")
	alter := &ast.Alter{Stream: p.stream()}
	if alter.Drop = !p.accept("ADD"); alter.Drop {
		p.expect("DROP")
	}
	alter.Summary = p.summary()
	return alter
}

func (p *parser) drop() *ast.Drop {
	p.expect("STREAM")
	return &ast.Drop{IfExists: p.acceptIf("EXISTS"), Stream: p.stream()}
}

func (p *parser) show() ast.Statement {
	if p.accept("STREAMS", "TABLES") {
		return &ast.ShowStreams{}
	}
	p.expect("SUMMARIES")
	if p.accept("FROM", "IN", "OF", "FOR") {
		return &ast.ShowSummaries{Stream: p.stream()}
	}
	return &ast.ShowSummaries{}
}

func (p *parser) describe() *ast.ShowSummaries {
	if p.atEnd() {
		return &ast.ShowSummaries{}
	}
	if p.at("STREAM") {
		if next := p.after(p.token).Kind; next == lexer.Word || next == lexer.Quoted {
			p.advance()
		}
	}
	return &ast.ShowSummaries{Stream: p.stream()}
}

// summary reads WORDS [span] [(options)]. Only the first word may be a keyword, as WINDOW is.
func (p *parser) summary() ast.Summary {
	if p.token.Kind != lexer.Word {
		p.unexpected("the name of a summary")
	}
	summary := ast.Summary{Pos: p.token.Start}
	var words []string
	for words == nil || p.token.Kind == lexer.Word && p.atName() && !p.atLaterClause() {
		if words != nil {
			p.refuseUnsupported(p.token)
		}
		words = append(words, strings.ToUpper(p.spelling(p.token)))
		p.advance()
	}
	summary.Name, summary.Span, summary.Options = strings.Join(words, " "), p.span(), p.options()
	return summary
}

// span reads an optional n, n EDGES or n unit.
func (p *parser) span() value.Span {
	start := p.token.Start
	spelling, found := p.number()
	if !found {
		return value.Span{}
	}
	unit, timed := value.UnitMicros(p.spelling(p.token))
	switch {
	case timed:
		p.advance()
		return value.Span{Micros: spanLength(start, spelling, unit, true)}
	case p.at("EDGES") || p.at("EDGE"):
		p.advance()
	case p.token.Kind == lexer.Word && p.atName() && !p.atLaterClause():
		p.refuseUnsupported(p.token)
		units := []string{"EDGES"}
		for _, unit := range value.TimeUnits {
			units = append(units, unit.Name+"S")
		}
		word := p.spelling(p.token)
		panic(refusal{problem.Suggest(problem.At(p.token.Start, "%s is not a unit", excerpt(word)), word, units)})
	}
	return value.Span{Count: spanLength(start, spelling, 1, false)}
}

// spanLength multiplies a number by its unit. A time is rounded to microseconds.
func spanLength(offset int, spelling string, unit int64, timed bool) int64 {
	// This leaves room to subtract a span from any time or count.
	const longest = 1 << 61
	number := numberValue(offset, spelling)
	x, _ := value.Number(number)
	switch x *= float64(unit); {
	case x > longest:
		refuse(offset, "this length is too large", "choose a smaller one")
	case x < 1 && timed:
		refuse(offset, "a length of time must be at least a microsecond", "choose a larger one")
	case x < 1 || !timed && x != math.Trunc(x):
		refuse(offset, "a number of edges must be whole, and at least 1", "for a time, add a unit, as in 1.5 HOURS")
	}
	if n, whole := number.(int64); whole {
		return n * unit
	}
	return int64(math.Round(x))
}

// options reads an optional (name=value, ...).
func (p *parser) options() (options []ast.Option) {
	if !p.accept("(") || p.accept(")") {
		return nil
	}
	seen := map[string]bool{}
	for more := true; more; more = p.accept(",") {
		if p.token.Kind != lexer.Word {
			p.unexpected("name=value")
		}
		option := ast.Option{Name: strings.ToLower(p.spelling(p.token)), Pos: p.token.Start}
		if seen[option.Name] {
			refuse(option.Pos, excerpt(option.Name)+" is given twice", "give it once")
		}
		seen[option.Name] = true
		p.advance()
		p.expect("=")
		option.Value = p.optionValue()
		options = append(options, option)
	}
	p.expect(")")
	return options
}

func (p *parser) optionValue() (given any) {
	t := p.token
	if t.Kind == lexer.Parameter && p.atText() {
		p.advance()
		return p.optionParameter(t)
	}
	if spelling, found := p.number(); found {
		return numberValue(t.Start, spelling)
	}
	switch {
	case p.at("TRUE") || p.at("FALSE"):
		given = p.at("TRUE")
	case t.Kind == lexer.Word || t.Kind == lexer.String || t.Kind == lexer.Quoted:
		given = p.utf8Text(t)
	default:
		p.unexpected("a number or a string")
	}
	p.advance()
	if t.Kind == lexer.Word && p.at("-") {
		p.token = t
		p.needsQuotes("a value with a hyphen")
	}
	return given
}
