package planner

import (
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/plan"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/summaries"
)

var catalogue = summaries.Catalogue()

// Declare checks a declaration against the catalogue. With derived it is the
// summary of CREATE STREAM ... AS.
func Declare(declared ast.Summary, derived bool) (summary.Spec, error) {
	kind, err := findKind(declared, func(kind *summary.Kind) bool {
		return kind.Role != summary.Implicit && (kind.Role == summary.Derived) == derived
	})
	if err != nil {
		return summary.Spec{}, err
	}
	given, err := checkOptions(kind, declared.Options)
	if err != nil {
		return summary.Spec{}, err
	}
	spec, err := kind.Declare(declared.Span, given)
	return spec, problem.Place(declared.Pos, err)
}

func findKind(declared ast.Summary, allowed func(*summary.Kind) bool) (*summary.Kind, error) {
	var known []string
	for _, kind := range catalogue {
		if !allowed(kind) {
			continue
		}
		if kind.Name == declared.Name {
			return kind, nil
		}
		known = append(known, kind.Name)
	}
	err := problem.At(declared.Pos, "there is no summary %s", declared.Name)
	if slices.ContainsFunc(catalogue, func(kind *summary.Kind) bool { return kind.Name == declared.Name }) {
		return nil, problem.Try(problem.At(declared.Pos, "%s cannot stand here", declared.Name), "choose from %s", strings.Join(known, ", "))
	}
	for _, name := range known {
		if rest, ok := strings.CutPrefix(declared.Name, name+" "); ok && slices.Contains(known, rest) {
			return nil, problem.Try(err, "put a comma between %s and %s", name, rest)
		}
	}
	return nil, problem.Suggest(problem.Try(err, "choose from %s", strings.Join(known, ", ")), declared.Name, known)
}

func checkOptions(kind *summary.Kind, options []ast.Option) (summary.Params, error) {
	given := summary.Params{}
	for _, option := range options {
		if given[option.Name] != nil {
			return nil, problem.At(option.Pos, "%s is given twice", option.Name)
		}
		checked, err := kind.CheckParam(option.Name, option.Value)
		if err != nil {
			return nil, problem.Place(option.Pos, err)
		}
		given[option.Name] = checked
	}
	return given, nil
}

// Match returns the summaries of a stream that USING or ALTER ... DROP names: those
// of its kind that agree with whatever length and parameters it gives. There is at least one.
func Match(named ast.Summary, stream *plan.Stream) ([]*plan.Candidate, error) {
	var matches []*plan.Candidate
	var labels []string
	for _, c := range stream.Candidates {
		if c.Spec.Kind.Role == summary.Implicit {
			continue
		}
		labels = append(labels, c.Label)
		if c.Spec.Kind.Name != named.Name || !named.Span.IsZero() && named.Span != c.Spec.Span {
			continue
		}
		given, err := checkOptions(c.Spec.Kind, named.Options)
		if err != nil {
			return nil, err
		}
		agrees := true
		for name, wanted := range given {
			agrees = agrees && c.Spec.Values[name] == wanted
		}
		if agrees {
			matches = append(matches, c)
		}
	}
	if matches != nil {
		return matches, nil
	}
	missing := "summary " + named.Name
	switch isNamed := func(kind *summary.Kind) bool { return kind.Name == named.Name }; {
	case !stream.HasReserve && slices.ContainsFunc(catalogue, func(kind *summary.Kind) bool { return isNamed(kind) && kind.Role == summary.ExactCopy }):
		return nil, problem.Try(problem.At(named.Pos, "%s holds no exact copy of its edges", stream.Name),
			"to keep one, create the stream WITH %s", named.Name)
	case labels == nil:
		return nil, problem.At(named.Pos, "%s has no summaries", stream.Name)
	case slices.ContainsFunc(stream.Candidates, func(c *plan.Candidate) bool { return isNamed(c.Spec.Kind) }):
		missing = "such " + named.Name
	}
	return nil, problem.Try(problem.At(named.Pos, "%s has no %s", stream.Name, missing), "it has %s", strings.Join(labels, ", "))
}

// DeclareAll checks the WITH list of a new stream.
func DeclareAll(declared []ast.Summary) ([]summary.Spec, error) {
	specs := make([]summary.Spec, len(declared))
	for i := range declared {
		var err error
		if specs[i], err = Declare(declared[i], false); err != nil {
			return nil, err
		}
	}
	return specs, nil
}
