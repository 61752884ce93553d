package options

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/ast"
)

func oneOf(option ast.Option, words ...string) (string, error) {
	text, ok := option.Value.(string)
	if word := strings.ToLower(text); ok && slices.Contains(words, word) {
		return word, nil
	}
	err := problem.New("%s cannot be '%v'", option.Name, option.Value)
	if len(words[0]) == 1 {
		return "", problem.Try(err, "choose '%s' or '%s'", words[0], words[1])
	}
	return "", problem.Suggest(err, text, words)
}

// Boolean reads an option that is true or false.
func Boolean(option ast.Option) (bool, error) {
	if text, ok := option.Value.(string); ok {
		option.Value = strings.ToLower(text)
	}
	switch option.Value {
	case true, "true", "yes", "on", int64(1):
		return true, nil
	case false, "false", "no", "off", int64(0):
		return false, nil
	}
	return false, problem.New("%s is true or false, not %v", option.Name, option.Value)
}

func parseColumns(text string) ([]role.Role, error) {
	var columns []role.Role
	for word := range strings.FieldsFuncSeq(strings.ToLower(text), func(r rune) bool { return r == ',' || r == ' ' }) {
		r := role.Role(slices.Index(role.Names[:], word))
		if r == role.None && word != "_" {
			err := problem.New("a column cannot have the role %s", word)
			return nil, problem.Suggest(err, word, append(role.Names[:], "_"))
		}
		if r != role.None && slices.Contains(columns, r) {
			return nil, problem.New("columns has %s twice", word)
		}
		columns = append(columns, r)
	}
	if strings.Contains(","+strings.ReplaceAll(text, " ", ""), ",,") {
		return nil, problem.Try(problem.New("columns has an empty role"), "write _ for a column to pass over")
	}
	if !slices.Contains(columns, role.Src) || !slices.Contains(columns, role.Dst) {
		return nil, problem.Try(problem.New("columns must include src and dst"), "for example columns='time,src,dst'")
	}
	return columns, nil
}

var delimiterWords = map[string]string{"tab": "\t", `\t`: "\t", "space": " ", "whitespace": " ", "comma": ",", "semicolon": ";", "pipe": "|"}

func parseDelimiter(spelled string) (string, error) {
	if named, ok := delimiterWords[strings.ToLower(spelled)]; ok {
		return named, nil
	}
	if trimmed := strings.Trim(spelled, " "); trimmed != "" {
		spelled = trimmed
	}
	if spelled == "" || len(spelled) > 4 || spelled != text.Blanks && strings.ContainsAny(spelled, "\"\r\n 0123456789") {
		return "", problem.Try(problem.New("'%s' cannot be a delimiter", spelled), "give one such as ',', ';', 'tab' or 'space'")
	}
	return spelled, nil
}

func splitList(list string) (items []string) {
	for item := range strings.SplitSeq(list, ",") {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

func parseKeys(list string) (keys []Key, err error) {
	for _, item := range splitList(list) {
		space, column, renamed := strings.Cut(item, "=")
		if !renamed {
			column = space
		}
		key := Key{strings.TrimSpace(space) + ":", strings.TrimSpace(column)}
		switch {
		case key.Prefix == ":" || key.Column == "":
			return nil, problem.Try(problem.New("%s is not a key", item), "write a column, or space=column, as in keys='email,phone=home,phone=work'")
		case slices.Contains(keys, key):
			return nil, problem.New("keys has %s twice", item)
		}
		keys, err = append(keys, key), cmp.Or(err, checkPrefix(key.Prefix))
	}
	if keys == nil {
		return nil, problem.Try(problem.New("keys names no column"), "for example keys='email,phone'")
	}
	return keys, err
}

func checkPrefix(prefix string) error {
	if !utf8.ValidString(prefix) || strings.Contains(prefix, "\x00") || len(prefix) > text.HeadSize {
		return problem.New("a prefix is up to %d bytes of UTF-8, with no NUL", text.HeadSize)
	}
	return nil
}

func parsePart(spelled string) (part, parts int, err error) {
	const most = 1 << 20
	before, after, _ := strings.Cut(spelled, "/")
	part, _ = strconv.Atoi(before)
	if parts, _ = strconv.Atoi(after); part < 1 || part > parts || parts > most {
		return 0, 0, problem.Try(problem.New("part cannot be '%s'", spelled), "write the second of eight as part='2/8'")
	}
	return part, parts, nil
}
