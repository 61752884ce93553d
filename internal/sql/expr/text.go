package expr

import (
	"strings"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// maxText is the most bytes in a string that a query builds.
const maxText = 64 << 20

func textTooLong() error {
	return problem.Try(problem.New("the result is longer than the limit of %s", value.Size(maxText)), "shorten it with substr")
}

func needText(what string, cell any) error {
	switch cell.(type) {
	case string, value.Vertex, value.Field:
		return nil
	}
	return problem.Try(problem.New("%s takes text, not %s", what, Describe(cell)), "convert it with CAST(x AS TEXT)")
}

func concatenate(a, b string) (any, error) {
	if len(a)+len(b) > maxText {
		return nil, textTooLong()
	}
	return a + b, nil
}

func ofText(apply func(string) string) scalar {
	return func(args []any) (any, error) { return apply(value.Text(args[0])), nil }
}

func length(args []any) (any, error) {
	return int64(utf8.RuneCountInString(value.Text(args[0]))), nil
}

// trimming removes spaces, or the characters of its second argument.
func trimming(trim func(text, characters string) string) scalar {
	return func(args []any) (any, error) {
		characters := " "
		if len(args) > 1 {
			characters = value.Text(args[1])
		}
		return trim(value.Text(args[0]), characters), nil
	}
}

func replace(args []any) (any, error) {
	text, old, with := value.Text(args[0]), value.Text(args[1]), value.Text(args[2])
	if old == "" {
		return text, nil
	}
	if len(text)+strings.Count(text, old)*(len(with)-len(old)) > maxText {
		return nil, textTooLong()
	}
	return strings.ReplaceAll(text, old, with), nil
}

func instr(args []any) (any, error) {
	before, _, found := strings.Cut(value.Text(args[0]), value.Text(args[1]))
	if !found {
		return int64(0), nil
	}
	return int64(utf8.RuneCountInString(before) + 1), nil
}

// substr counts characters from 1, or from the end if the start is negative.
// A negative count takes the characters before the start.
func substr(args []any) (any, error) {
	const beyond = 1 << 40
	whole := func(cell any) int64 {
		x, _ := value.Number(cell)
		return int64(min(max(x, -beyond), beyond))
	}
	text := []rune(value.Text(args[0]))
	size := int64(len(text))
	start, end := whole(args[1])-1, size
	if start < -1 {
		start += size + 1
	}
	if len(args) > 2 {
		end = start + whole(args[2])
		start, end = min(start, end), max(start, end)
	}
	return string(text[min(max(start, 0), size):min(max(end, 0), size)]), nil
}

const noEscape rune = -1

func (c *compiler) like(e *ast.Expr) evaluator {
	return c.strict(e, func(args []any) (any, error) {
		if path, ok := args[0].(value.Path); ok {
			args[0] = path.String()
		}
		for _, arg := range args {
			if err := needText("LIKE", arg); err != nil {
				return nil, err
			}
		}
		escape := noEscape
		if len(args) > 2 {
			text := value.Text(args[2])
			if escape, _ = utf8.DecodeRuneInString(text); text != string(escape) {
				return nil, problem.Try(problem.New("ESCAPE takes one character, not %s", Describe(args[2])), `write ESCAPE '\'`)
			}
		}
		return matches(value.Text(args[0]), value.Text(args[1]), escape), nil
	})
}

// matches is LIKE. Only the last % is ever tried again, so the time is at most the product of the lengths.
func matches(text, pattern string, escape rune) bool {
	t, p, retryText, retryPattern := 0, 0, 0, -1
	for t < len(text) || p < len(pattern) {
		if p < len(pattern) {
			want, size := utf8.DecodeRuneInString(pattern[p:])
			p += size
			wild := want != escape
			if !wild {
				if p == len(pattern) {
					return false
				}
				want, size = utf8.DecodeRuneInString(pattern[p:])
				p += size
			}
			if wild && want == '%' {
				retryText, retryPattern = t, p
				continue
			}
			got, size := utf8.DecodeRuneInString(text[t:])
			if size > 0 && (wild && want == '_' || lowerASCII(got) == lowerASCII(want)) {
				t += size
				continue
			}
		}
		if retryPattern < 0 || retryText == len(text) {
			return false
		}
		_, size := utf8.DecodeRuneInString(text[retryText:])
		retryText += size
		t, p = retryText, retryPattern
	}
	return true
}

func lowerASCII(r rune) rune {
	if 'A' <= r && r <= 'Z' {
		return r + 'a' - 'A'
	}
	return r
}
