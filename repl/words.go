package repl

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/edgewise/edgewise/internal/input/formats"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/sql/expr"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries"
)

// declarable lists the kinds of summary that a user can name.
func declarable() []*summary.Kind {
	return slices.DeleteFunc(summaries.Catalogue(), func(kind *summary.Kind) bool { return kind.Role == summary.Implicit })
}

// questionNames lists the functions that ask a stream something, or ask about such an answer.
func questionNames() (names []string) {
	for _, function := range summary.Functions {
		names = append(names, string(function.Topic))
	}
	for _, function := range trustFunctions {
		names = append(names, function.name)
	}
	return names
}

// catalogueWords holds, in small letters, the words that name functions and summaries.
var catalogueWords = sync.OnceValue(func() map[string]bool {
	known := map[string]bool{}
	for _, name := range slices.Concat(questionNames(), expr.FunctionNames) {
		known[name] = true
	}
	for _, kind := range declarable() {
		for word := range strings.FieldsSeq(strings.ToLower(kind.Name)) {
			known[word] = true
		}
	}
	return known
})

// words is the tokens of a statement before the cursor, in capitals.
type words []string

// last returns the word that is back places from the end, or "".
func (w words) last(back int) string {
	if back >= len(w) {
		return ""
	}
	return w[len(w)-1-back]
}

func (w words) endsWith(choices ...string) bool { return slices.Contains(choices, w.last(0)) }

func (w words) startsWith(choices ...string) bool {
	return len(w) > 0 && slices.Contains(choices, w[0])
}

// beforeParenthesis returns the words before the innermost open parenthesis, if there is one.
func (w words) beforeParenthesis() (words, bool) {
	depth := 0
	for i, word := range slices.Backward(w) {
		if word == ")" {
			depth++
		} else if word == "(" {
			if depth--; depth < 0 {
				return w[:i], true
			}
		}
	}
	return nil, false
}

func (w words) wantsFile() bool {
	return w.endsWith("LOAD", "FOLLOW", "MERGE", "TO", "OF", "FROM", "JOIN", "DATABASE")
}

// takesOptions reports whether a parenthesis after the words holds the options of a file.
func (w words) takesOptions() bool {
	if w.endsWith("STDIN") || strings.HasPrefix(w.last(0), "'") {
		return true
	}
	return w.startsWith("LOAD", "FOLLOW") && !slices.Contains(w, "WHERE")
}

// optionChoices returns the texts that an option of LOAD takes.
func optionChoices(option string, columns func() []string) []string {
	switch option {
	case "SRC", "DST", "WEIGHT", "TIME", "OP", "ID", "KEYS":
		return columns()
	case "FORMAT":
		return formats.Names()
	case "TIME_FORMAT":
		return slices.Collect(maps.Keys(options.TimeFormats))
	case "ON_ERROR":
		return []string{"skip"}
	case "ON_EMPTY":
		return []string{"vertex"}
	}
	return nil
}

// queryWords are keywords only where they make sense, so that they stay free as names.
var queryWords = strings.Fields("CHANGE CROSS EXCEPT INNER INTERSECT JOIN LEFT ON THRESHOLD UNION")

// next returns what may come after the words.
func (w words) next(c *completer, m mentions) (candidates []string) {
	outer, inside := w.beforeParenthesis()
	switch {
	case len(w) == 0:
		return suffixed(lexer.Statements, " ")
	case w.endsWith("."):
		if columns := c.columns(m, w.last(1)); columns != nil && !slices.Contains([]string{"FROM", "JOIN"}, w.last(2)) {
			return quotedNames(columns)
		}
		switch w.last(2) {
		case "WATCH", "AS":
			return []string{"merges"}
		case "FROM", "JOIN", "COPY":
		default:
			candidates = questionNames()
		}
		for _, table := range summary.Relations {
			candidates = append(candidates, table.Name())
		}
		return candidates
	case w.endsWith("=") && inside && w.choices() != nil:
		for _, choice := range w.choices() {
			candidates = append(candidates, value.Quote(choice))
		}
		return candidates
	case inside && w.endsWith("(", ",") && outer.params() != nil:
		for _, param := range outer.params() {
			candidates = append(candidates, param.Name+"=")
		}
		return candidates
	case inside && w.endsWith("(", ",") && outer.takesOptions():
		return suffixed(options.Names, "=")
	case w.endsWith("INTO", "FROM", "JOIN", "USE", "DESCRIBE", "SAVE", "RESTORE", "MERGE", "OF", "LOAD", "FOLLOW"),
		w.endsWith("STREAM", "EXISTS") && !w.startsWith("CREATE"):
		candidates = quotedNames(c.streams())
		if w.startsWith("LOAD", "FOLLOW") && !w.endsWith("INTO") {
			candidates = append(candidates, "STDIN")
		}
		return candidates
	}
	if candidates = w.nextInSummary(); candidates != nil {
		if w.endsWith("AS") {
			candidates = append(candidates, "SELECT")
		}
		return candidates
	}
	if len(w) == 1 && w[0] == "WATCH" {
		return append(suffixed(quotedNames(c.streams()), ".merges"), "SELECT")
	}
	if following, fixed := followers[strings.Join(w, " ")]; fixed {
		return strings.Fields(following)
	}
	candidates = slices.DeleteFunc(slices.Concat(lexer.Keywords, queryWords), func(keyword string) bool {
		startsQuery := keyword == "SELECT" && (w.startsWith("INSERT") || w.endsWith("(", ")", "UNION", "ALL", "INTERSECT", "EXCEPT"))
		return slices.Contains(lexer.Statements, keyword) && keyword != "DROP" && keyword != "WITH" && !startsQuery
	})
	if slices.Contains(w, "SELECT") || slices.Contains(w, "WHERE") {
		candidates = slices.Concat(questionNames(), expr.FunctionNames, candidates, quotedNames(c.columns(m, "")))
		for _, table := range summary.Relations {
			if m.sources == nil { // the table is yet to be typed
				candidates = append(candidates, table.Columns...)
			}
		}
	}
	if w.last(1) == "WINDOW" || w.last(1) == "EVERY" {
		for _, unit := range value.TimeUnits {
			candidates = append(candidates, unit.Name+"S")
		}
	}
	return candidates
}

// followers gives the only words that can follow the start of a statement.
var followers = map[string]string{
	"CREATE": "FEED STREAM WATCH", "ALTER": "STREAM", "DROP": "FEED STREAM WATCH", "SHOW": "FEEDS STREAMS SUMMARIES WATCHES",
	"EXPLAIN": "SELECT WITH", "INSERT": "EDGE INTO VERTEX", "DELETE": "ALL EDGE FROM VERTEX", "CHECK": "DATABASE", "SALVAGE": "DATABASE",
}

func quotedNames(names []string) (quoted []string) {
	for _, name := range names {
		quoted = append(quoted, quoteName(name))
	}
	return quoted
}

// nextInSummary returns the words that start or continue the name of a summary, if one is due.
func (w words) nextInSummary() (candidates []string) {
	_, inside := w.beforeParenthesis()
	starts := w.endsWith("WITH") && w.startsWith("CREATE") && !slices.Contains(w, "AS") || w.endsWith("ADD", "USING") || w.endsWith("DROP") && w.startsWith("ALTER") ||
		w.endsWith(",", "AS") && w.startsWith("CREATE") && !inside && !slices.Contains(w, "SELECT")
	for _, kind := range declarable() {
		first, second, _ := strings.Cut(kind.Name, " ")
		switch {
		case starts && second != "":
			candidates = append(candidates, first+" ")
		case starts:
			candidates = append(candidates, first)
		case second != "" && w.endsWith(first):
			candidates = append(candidates, second)
		}
	}
	return candidates
}

// params returns the parameters of the summary whose name ends the words.
func (w words) params() []summary.Param {
	if !w.startsWith("CREATE", "ALTER") && !slices.Contains(w, "USING") {
		return nil
	}
	isDerived := w.startsWith("CREATE") && w.last(1) == "AS"
	for _, name := range []string{w.last(1) + " " + w.last(0), w.last(0), w.last(1), w.last(2)} { // a window's length follows its name
		for _, kind := range declarable() {
			named := kind.Name == name && (strings.HasSuffix(name, w.last(0)) || kind.Role == summary.Windowed)
			if named && isDerived == (kind.Role == summary.Derived) {
				return kind.Params
			}
		}
	}
	return nil
}

// choices returns the values of the text parameter whose name and = end the words.
func (w words) choices() []string {
	outer, _ := w.beforeParenthesis()
	for _, param := range outer.params() {
		if strings.EqualFold(param.Name, w.last(1)) {
			return param.Choices
		}
	}
	return nil
}
