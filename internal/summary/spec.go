package summary

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// Param describes one parameter of a kind. It is text if it has Choices or is a Size, and else a number.
type Param struct {
	Name     string
	Help     string
	Default  any // int64, float64 or string; nil if it may be absent
	Whole    bool
	Size     bool // a number of bytes, such as '8GB'
	Min, Max float64
	Choices  []string
}

// Params holds parameter values by name, each an int64, a float64 or a string.
type Params map[string]any

// Spec is a declaration that has been checked against its kind.
type Spec struct {
	Kind   *Kind
	Span   value.Span // of a Windowed kind
	Given  Params     // as the user wrote them
	Values Params     // with the defaults filled in
}

// Declare checks the given parameters, and fills in the defaults.
func (k *Kind) Declare(span value.Span, given Params) (Spec, error) {
	spec := Spec{Kind: k, Span: span, Given: Params{}, Values: Params{}}
	if k.Role == Windowed && span.IsZero() {
		return spec, problem.Try(problem.New("%s needs a length", k.Name), "write %[1]s 10000 or %[1]s 7 DAYS", k.Name)
	}
	if k.Role != Windowed && !span.IsZero() {
		return spec, problem.Try(problem.New("%s takes no length", k.Name), "parameters go in parentheses, as name=value")
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		checked, err := k.CheckParam(name, given[name])
		if err != nil {
			return spec, err
		}
		spec.Given[name], spec.Values[name] = checked, checked
	}
	for _, p := range k.Params {
		if !spec.Has(p.Name) && p.Default != nil {
			spec.Values[p.Name] = p.Default
		}
	}
	return spec, nil
}

// CheckParam returns given in the type of the named parameter, or says what is wrong with it.
func (k *Kind) CheckParam(name string, given any) (any, error) {
	var known []string
	for _, p := range k.Params {
		if p.Name == name {
			if checked, ok := p.convert(given); ok {
				return checked, nil
			}
			return nil, problem.New("%s: %s must be %s, not %s", k.Name, name, p.Range(), literal(given))
		}
		known = append(known, p.Name)
	}
	return nil, problem.Suggest(problem.New("%s has no parameter %s", k.Name, name), name, known)
}

func (p Param) convert(given any) (any, bool) {
	if p.Choices != nil {
		text, _ := given.(string)
		if flag, ok := given.(bool); ok {
			text = value.Text(flag)
		}
		text = strings.ToLower(text)
		return text, slices.Contains(p.Choices, text)
	}
	if p.Size {
		_, err := value.ParseSize(value.Text(given))
		return value.Text(given), err == nil
	}
	number, ok := value.Number(given)
	ok = ok && number >= p.Min && number <= p.Max
	if p.Whole {
		return int64(number), ok && number == math.Trunc(number)
	}
	return number, ok
}

// Range says in words what values the parameter takes.
func (p Param) Range() string {
	switch {
	case p.Choices != nil:
		return "'" + strings.Join(p.Choices, "' or '") + "'"
	case p.Size:
		return "a size such as '500MB' or '8GB'"
	case p.Whole:
		return "a whole number from " + value.Text(p.Min) + " to " + value.Text(p.Max)
	}
	return "a number from " + value.Text(p.Min) + " to " + value.Text(p.Max)
}

// Has reports whether the user gave the named parameter.
func (s Spec) Has(name string) bool { return s.Given[name] != nil }

// Int returns a whole-number parameter, or 0 if it is absent.
func (s Spec) Int(name string) int {
	n, _ := s.Values[name].(int64)
	return int(n)
}

// Size returns a parameter that is a number of bytes, or 0 if it is absent.
func (s Spec) Size(name string) int64 {
	bytes, _ := value.ParseSize(s.Text(name))
	return bytes
}

// Float returns a numeric parameter, or 0 if it is absent.
func (s Spec) Float(name string) float64 {
	n, _ := value.Number(s.Values[name])
	return n
}

// Text returns a text parameter, or "" if it is absent.
func (s Spec) Text(name string) string {
	text, _ := s.Values[name].(string)
	return text
}

// FollowsClock reports whether it is a window that ends at the clock's time.
func (s Spec) FollowsClock() bool { return s.Text("clock") == "true" }

// Same reports whether two declarations make the same summary.
func (s Spec) Same(other Spec) bool {
	return s.Kind == other.Kind && s.Span == other.Span && maps.Equal(s.Values, other.Values)
}

// String spells the declaration as the user could write it.
func (s Spec) String() string {
	var params []string
	for _, p := range s.Kind.Params {
		if s.Has(p.Name) {
			params = append(params, p.Name+"="+literal(s.Given[p.Name]))
		}
	}
	text, gap := s.Kind.Name, ""
	if !s.Span.IsZero() {
		text, gap = text+" "+s.Span.String(), " "
	}
	if params == nil {
		return text
	}
	return text + gap + "(" + strings.Join(params, ", ") + ")"
}

func literal(v any) string {
	if text, ok := v.(string); ok && text != "true" && text != "false" {
		return value.Quote(text)
	}
	return value.Text(v)
}
