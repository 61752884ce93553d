package repl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries"
)

const helpWidth = 79

// page is help text in the making.
type page struct{ strings.Builder }

// paragraph starts a new block with some wrapped text.
func (p *page) paragraph(prose string) {
	if p.Len() > 0 {
		p.WriteString("\n")
	}
	for line := range strings.SplitSeq(text.WrapSoft(prose, helpWidth), "\n") {
		p.WriteString(strings.TrimRight(line, " ") + "\n")
	}
}

// item adds a term with its meaning beside it.
func (p *page) item(term, meaning string) {
	const termWidth = 25
	for line := range strings.SplitSeq(text.WrapSoft(meaning, helpWidth-termWidth-3), "\n") {
		p.WriteString(strings.TrimRight(fmt.Sprintf("  %-*s %s", termWidth, term, line), " ") + "\n")
		term = ""
	}
}

// topic is something that help explains. Several may share a name, as a function and a table do.
type topic struct {
	name  string
	write func(*page)
}

func topics() []topic {
	all := []topic{
		{"statements", listStatements}, {"summaries", listSummaries}, {"functions", listFunctions},
		{"tables", listTables}, {"guarantees", explainGuarantees},
	}
	for _, statement := range statementHelp {
		all = append(all, topic{strings.ToLower(firstWord(statement.forms)), func(p *page) {
			p.paragraph(statement.meaning)
			p.WriteString("  " + strings.ReplaceAll(statement.forms, "\n", "\n  ") + "\n")
			if strings.Contains(statement.forms, "option=") {
				p.paragraph("Options: " + strings.Join(options.Names, ", ") + ".")
			}
		}})
	}
	for _, function := range summary.Functions {
		all = append(all, topic{string(function.Topic), func(p *page) {
			p.paragraph("SELECT " + function.Usage() + " FROM g: " + function.Help + ".")
			p.item("answered by", answerers(function.Topic))
		}})
	}
	for _, function := range trustFunctions {
		all = append(all, topic{function.name, explainGuarantees})
	}
	for _, table := range summary.Relations {
		all = append(all, topic{table.Name(), func(p *page) {
			p.paragraph("SELECT * FROM g." + table.Name() + ": " + table.Help + ".")
			p.item("columns", strings.Join(table.Columns, ", "))
			p.item("answered by", answerers(table.Topic))
		}})
	}
	for _, kind := range declarable() {
		all = append(all, topic{strings.ToLower(kind.Name), func(p *page) { explainKind(p, kind) }})
	}
	for _, c := range commands() {
		all = append(all, topic{c.names[0][1:], func(p *page) {
			p.paragraph(strings.TrimSpace(c.names[0]+" "+c.argument) + ": " + c.help + ".")
			if len(c.names) > 1 {
				p.item("also", strings.Join(c.names[1:], "  "))
			}
		}})
	}
	return all
}

func helpTopics() (names []string) {
	for _, t := range topics() {
		names = append(names, t.name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// helpOn explains the topics with the given name. Failing that, it takes those that start
// with it, as "sketch" does, or that it starts with, as "create stream" does.
func helpOn(name string) (string, error) {
	var p page
	if name == "" {
		introduce(&p)
		return p.String(), nil
	}
	name, _, _ = strings.Cut(strings.ToLower(strings.Join(strings.Fields(name), " ")), "(")
	name = name[strings.LastIndexByte(name, '.')+1:]
	for _, matches := range []func(string) bool{
		func(known string) bool { return known == name },
		func(known string) bool {
			return strings.HasPrefix(known, name+" ") || strings.HasPrefix(name, known+" ")
		},
	} {
		for _, t := range topics() {
			if matches(t.name) {
				t.write(&p)
			}
		}
		if p.Len() > 0 {
			return p.String(), nil
		}
	}
	err := problem.Try(problem.New("there is no help on %s", name), "type .help for the topics")
	return "", problem.Suggest(err, name, helpTopics())
}

func introduce(p *page) {
	p.paragraph("A first session:")
	p.WriteString(firstSession)
	p.paragraph("Commands:")
	for _, c := range commands() {
		p.item(c.names[0]+" "+c.argument, c.help)
	}
	p.paragraph("Topics: statements, summaries, functions, tables, guarantees, or the name of one, " +
		"as in .help load or .help spanner. Tab completes words and paths. Ctrl-C cancels a statement.")
}

func listStatements(p *page) {
	p.paragraph("Statements end with ; and happen whole or not at all. Type .help and a first word for more.")
	for _, statement := range statementHelp {
		p.WriteString("  " + strings.ReplaceAll(statement.forms, "\n", "\n  ") + "\n")
	}
}

func listSummaries(p *page) {
	p.paragraph("Declare summaries with CREATE STREAM g WITH summary, ... Type .help and a name for its parameters.")
	for _, kind := range declarable() {
		p.item(usageOf(kind), kind.Help)
	}
}

func listFunctions(p *page) {
	p.paragraph("Questions, as in SELECT components, distance(1, 2) FROM g:")
	for _, function := range summary.Functions {
		p.item(function.Usage(), function.Help)
	}
	p.paragraph("About an answer x:")
	listTrustFunctions(p)
	p.paragraph("On values and rows: " + strings.Join(expr.FunctionNames, ", ") + ".")
}

func listTrustFunctions(p *page) {
	for _, function := range trustFunctions {
		p.item(function.name+"(x)", function.meaning)
	}
}

func listTables(p *page) {
	p.paragraph("Tables take WHERE, GROUP BY, HAVING, ORDER BY, LIMIT, OFFSET and DISTINCT.")
	for _, table := range summary.Relations {
		p.item("g."+table.Name(), table.Help+" ("+strings.Join(table.Columns, ", ")+")")
	}
}

func explainGuarantees(p *page) {
	p.paragraph("Every answer has a guarantee, which the footer of a table shows:")
	p.item("exact", "the value is the true one")
	p.item("bounded", "the true value is always within the bounds")
	p.item("estimate", "it is within them at least 95% of the time")
	p.paragraph("Scripts select these, for an answer x such as distance(1, 2):")
	listTrustFunctions(p)
}

func usageOf(kind *summary.Kind) string {
	switch kind.Role {
	case summary.Windowed:
		return kind.Name + " n [unit]"
	case summary.Derived:
		return "AS " + kind.Name + " OF g"
	}
	return kind.Name
}

// byDefault returns a kind as it is declared without parameters.
func byDefault(kind *summary.Kind) summary.Spec {
	var span value.Span
	if kind.Role == summary.Windowed {
		span.Count = 10000
	}
	spec, _ := kind.Declare(span, nil) // only a parameter or a span can be wrong
	return spec
}

func explainKind(p *page, kind *summary.Kind) {
	p.paragraph(usageOf(kind) + ": " + strings.TrimSuffix(kind.Help, ".") + ".")
	for _, param := range kind.Params {
		term := param.Name
		if choice, isText := param.Default.(string); isText {
			term += "=" + value.Quote(choice)
		} else if param.Default != nil {
			term += "=" + value.Text(param.Default)
		}
		p.item(term, param.Help+"; "+param.Range())
	}
	spec := byDefault(kind)
	var answers []string
	for _, offer := range kind.Offers(spec) {
		if name := string(offer.Topic); name[0] == '.' {
			answers = append(answers, "g"+name)
		} else {
			answers = append(answers, name)
		}
	}
	p.item("answers", strings.Join(answers, ", "))
	if kind.Role == summary.Windowed {
		p.item("DELETE", "of an edge before the newest exact ones can damage it, until that edge leaves the window")
	} else if kind.InsertOnly {
		p.item("DELETE", "can damage it; it is then rebuilt from the exact reserve, while that lasts")
	}
	if kind.Merge != nil {
		p.item("MERGE", kind.Merge(spec).String())
	}
}

// answerers lists the summaries that answer a question with their default parameters.
func answerers(question summary.Topic) string {
	var names []string
	for _, kind := range summaries.Catalogue() {
		switch {
		case !slices.ContainsFunc(kind.Offers(byDefault(kind)), func(offer summary.Offer) bool { return offer.Topic == question }):
		case kind.Role == summary.Implicit:
			return "every stream"
		case kind.Role != summary.Derived:
			names = append(names, kind.Name)
		}
	}
	return strings.Join(names, ", ")
}
