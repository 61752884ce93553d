package parser

import (
	"strings"

	"github.com/edgewise/edgewise/internal/sql/ast"
)

// A reader reads what follows the first words of a statement.
type reader func(*parser) ast.Statement

// verbs holds the readers by the first word of their statements, in capitals.
var verbs = map[string]*verb{}

// verb is the statements that start with one word.
type verb struct {
	form    string
	read    reader    // unless a second word chooses another
	objects []*object // as CREATE has FEED
}

type object struct {
	word, form string
	read       reader
}

// addStatement registers a statement by its first word or two. The form is shown when it is miswritten.
func addStatement[S ast.Statement](words, form string, read func(*parser) S) {
	first, second, _ := strings.Cut(words, " ")
	if verbs[first] == nil {
		verbs[first] = &verb{}
	}
	v, general := verbs[first], func(p *parser) ast.Statement { return read(p) }
	if second == "" {
		v.form, v.read = form, general
	} else {
		v.objects = append(v.objects, &object{second, form, general})
	}
}

func init() {
	addStatement("ALTER", "ALTER STREAM g ADD summary, or ALTER STREAM g DROP summary", (*parser).alter)
	addStatement("COPY", "COPY (SELECT ...) TO 'file'", (*parser).copy)
	addStatement("CREATE", "CREATE STREAM g [WITH summary [(name=value, ...)], ...], or CREATE STREAM h AS SELECT ... or AS summary OF g", (*parser).create)
	addStatement("DELETE", "DELETE [ALL] EDGE (u, v [, weight]), ... [FROM g], DELETE [ALL] FROM g WHERE condition, or DELETE VERTEX v, ... [FROM g]", (*parser).delete)
	addStatement("DESC", "DESCRIBE [g]", (*parser).describe)
	addStatement("DESCRIBE", "DESCRIBE [g]", (*parser).describe)
	addStatement("DROP", "DROP STREAM [IF EXISTS] g", (*parser).drop)
	addStatement("EXPLAIN", "EXPLAIN "+selectForm, func(p *parser) *ast.Explain { return &ast.Explain{Select: p.selectStatement()} })
	addStatement("FOLLOW", "FOLLOW 'file' [INTO g] [(option=value, ...)] [WHERE condition]", func(p *parser) *ast.Load { return p.load(true) })
	addStatement("INSERT", "INSERT EDGE (u, v [, weight]) [AT time], ... [INTO g], or INSERT INTO g SELECT ...", (*parser).insert)
	addStatement("LOAD", "LOAD 'file' [INTO g] [(option=value, ...)] [WHERE condition]", func(p *parser) *ast.Load { return p.load(false) })
	addStatement("MERGE", "MERGE h INTO g, or MERGE 'file' INTO g", (*parser).merge)
	addStatement("RESTORE", "RESTORE g FROM 'file'", (*parser).restore)
	addStatement("SAVE", "SAVE g TO 'file'", func(p *parser) *ast.Save { return &ast.Save{Stream: p.streamBefore("TO"), File: p.path()} })
	addStatement("SELECT", selectForm, (*parser).wholeQuery)
	addStatement("(", selectForm, (*parser).wholeQuery)
	addStatement("WITH", "WITH name AS (SELECT ...), ... SELECT ...", (*parser).wholeQuery)
	addStatement("SHOW", "SHOW STREAMS, or SHOW SUMMARIES [FROM g]", (*parser).show)
	addStatement("USE", "USE g", func(p *parser) *ast.Use { return &ast.Use{Stream: p.stream()} })
}

func (p *parser) statement() ast.Statement {
	first := p.token
	v, found := lookUp(p, verbs, first)
	if p.advance(); !found {
		panic(refusal{p.unknownStatement(first)})
	}
	p.form = v.form
	for _, o := range v.objects {
		if p.accept(o.word) {
			p.form = o.form
			return o.read(p)
		}
	}
	if v.read == nil {
		p.form = v.objects[0].form
		p.unexpected("")
	}
	return v.read(p)
}

// usage shows the form of the statement that is being read.
func (p *parser) usage() string { return "the form is " + p.form }

func (p *parser) restore() *ast.Restore {
	stream := p.stream()
	p.expect("FROM")
	return &ast.Restore{Stream: stream, File: p.path()}
}
