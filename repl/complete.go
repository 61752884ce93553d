package repl

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/output"
	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// mostChoices is about as many names as are worth listing.
const mostChoices = 100

// completer answers the Tab key.
type completer struct {
	open    *openStatement
	streams func() []string
	width   func() int
	// vertices lists names that start with prefix, in the current stream if none is named.
	vertices    func(stream, prefix string) []string
	fileColumns func(path string) []string
}

// Do is called by readline. It returns the possible endings of the word before the cursor, and that word's length.
func (c *completer) Do(line []rune, pos int) (endings [][]rune, length int) {
	earlier, _ := c.open.get()
	typed := string(line[:pos])
	if earlier != "" && strings.TrimSpace(typed) == "" {
		return [][]rune{[]rune("\t")}, 0 // indenting
	}
	prefix, found := c.complete(earlier+typed, string(line[pos:]))
	for _, ending := range found {
		// readline cannot lay out a choice that is wider than the terminal.
		if output.Safe(ending) == ending && (len(found) == 1 || output.Width(prefix+ending)+3 < c.width()) {
			endings = append(endings, []rune(ending))
		}
	}
	return endings, min(utf8.RuneCountInString(prefix), pos)
}

// complete returns the unfinished word that ends text, and its possible endings. The cursor stands before rest.
func (c *completer) complete(text, rest string) (prefix string, endings []string) {
	if line := strings.TrimLeft(text, " \t"); strings.IndexAny(line, `.\`) == 0 || len(line) > 4 && isBareCommand(line) {
		return c.completeCommand(line)
	}
	var before words
	start := 0 // of the statement
	for token := range lexer.Tokens(text) {
		word := text[token.Start:token.End]
		switch atEnd := token.End == len(text); {
		case atEnd && token.Kind == lexer.String && token.Open:
			if !strings.HasPrefix(rest, "'") {
				rest = "'" + rest
			}
			return c.completeString(before, word[1:], mentionsIn(text[start:]+rest, c.streams()))
		case atEnd && token.Kind == lexer.Word:
			prefix = word
		case atEnd && token.Kind != lexer.Symbol:
			return "", nil
		case word == ";":
			before, start = nil, token.End
		case token.Kind != lexer.Comment:
			before = append(before, strings.ToUpper(word))
		}
	}
	return prefix, endingsOf(prefix, before.next(c, mentionsIn(text[start:]+rest, c.streams())))
}

// completeString completes an open string: a file, the value of an option, or else a vertex.
func (c *completer) completeString(before words, typed string, m mentions) (prefix string, endings []string) {
	outer, inside := before.beforeParenthesis()
	switch {
	case before.wantsFile():
		return completePath(typed, "'")
	case before.endsWith("=") && inside && outer.params() != nil:
		return typed, endingsOf(typed, suffixed(before.choices(), "'"))
	case before.endsWith("=") && inside && outer.takesOptions():
		choices := optionChoices(before.last(1), func() []string { return c.columns(m, "") })
		typed = typed[strings.LastIndexAny(typed, ",=")+1:] // keys lists several
		return typed, exactEndings(typed, choices)
	}
	return typed, exactEndings(typed, c.vertices(m.stream, strings.ReplaceAll(typed, "''", "'")))
}

// exactEndings is endingsOf inside a string, where letter case matters and quotes are doubled.
func exactEndings(prefix string, names []string) (endings []string) {
	for _, name := range names {
		if ending, ok := strings.CutPrefix(value.Quote(name)[1:], prefix); ok {
			endings = append(endings, ending)
		}
	}
	slices.Sort(endings)
	return slices.Compact(endings)
}

func (c *completer) completeCommand(line string) (prefix string, endings []string) {
	name, argument, hasArgument := strings.Cut(line, " ")
	if !hasArgument {
		return name, endingsOf(name, commandNames())
	}
	argument = strings.TrimLeft(argument, " ")
	switch command, _ := findCommand(name); {
	case command.choices != nil:
		return argument, endingsOf(argument, command.choices(c))
	case !strings.Contains(command.argument, "FILE"):
		return "", nil
	case strings.HasPrefix(argument, "'"):
		return completePath(argument[1:], "'")
	}
	return completePath(argument, "")
}

// endingsOf returns the rest of each candidate that starts with prefix in any letter case.
// A keyword goes on in small letters if it was begun in them.
func endingsOf(prefix string, candidates []string) (endings []string) {
	small := prefix != strings.ToUpper(prefix)
	for _, candidate := range candidates {
		if len(candidate) < len(prefix) || !strings.EqualFold(candidate[:len(prefix)], prefix) {
			continue
		}
		ending := candidate[len(prefix):]
		if small && candidate == strings.ToUpper(candidate) {
			ending = strings.ToLower(ending)
		}
		if !slices.ContainsFunc(endings, func(known string) bool { return strings.EqualFold(known, ending) }) {
			endings = append(endings, ending)
		}
	}
	slices.Sort(endings)
	return endings
}

func suffixed(words []string, suffix string) (longer []string) {
	for _, word := range words {
		longer = append(longer, word+suffix)
	}
	return longer
}

// completePath completes the last element of a path, which is inside the given quote if there is one.
func completePath(path, quote string) (prefix string, endings []string) {
	spell := func(name string) string { return name }
	folder, prefix := filepath.Split(path)
	if quote != "" {
		spell = func(name string) string { return strings.ReplaceAll(name, quote, quote+quote) }
		folder = strings.ReplaceAll(folder, quote+quote, quote)
	}
	folder = expandHome(folder)
	entries, _ := os.ReadDir(filepath.Clean(folder))
	for _, entry := range entries {
		ending, matches := strings.CutPrefix(spell(entry.Name()), prefix)
		if !matches || prefix == "" && strings.HasPrefix(ending, ".") {
			continue
		}
		// Of a long list the first and the last names stay, as they show what all have in common.
		endings = endings[:min(len(endings), mostChoices)]
		if info, err := os.Stat(filepath.Join(folder, entry.Name())); err == nil && info.IsDir() {
			endings = append(endings, ending+"/")
		} else {
			endings = append(endings, ending+quote)
		}
	}
	return prefix, endings
}
