package parser

import (
	"errors"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/lexer"
)

func samples() []string {
	texts := slices.Collect(maps.Keys(statements))
	for expression := range expressions {
		texts = append(texts, "SELECT "+expression)
	}
	for _, c := range refusals {
		texts = append(texts, strings.Replace(c.text, caret, "", 1))
	}
	slices.Sort(texts)
	return texts
}

func FuzzParse(f *testing.F) {
	for _, text := range samples() {
		f.Add(text)
	}
	f.Fuzz(checkAnyText)
}

// The fuzzer changes bytes, which seldom makes a keyword. This changes whole tokens.
func TestShuffledTokens(t *testing.T) {
	var texts [][]string
	for _, text := range samples() {
		var tokens []string
		for token := range lexer.Tokens(text) {
			tokens = append(tokens, text[token.Start:token.End])
		}
		texts = append(texts, tokens)
	}
	all := slices.Concat(texts...)
	random := rand.New(rand.NewPCG(1, 2))
	for range graphtest.Runs(30_000, 1_000_000) {
		tokens := slices.Clone(texts[random.IntN(len(texts))])
		for range 1 + random.IntN(2) {
			at, from := random.IntN(len(tokens)+1), random.IntN(len(all)-3)
			tokens = slices.Replace(tokens, at, min(at+random.IntN(3), len(tokens)), all[from:from+random.IntN(4)]...)
		}
		checkAnyText(t, strings.Join(tokens, " "))
	}
}

// checkAnyText holds Parse to what it promises for any text.
func checkAnyText(t *testing.T, text string) {
	defer func() {
		if reason := recover(); reason != nil {
			t.Fatalf("%q: %v", text, reason)
		}
	}()
	statement, err := Parse(text)
	if err != nil {
		var placed *problem.Error
		if !errors.As(err, &placed) || statement != nil || placed.Offset < 0 || placed.Offset > len(text) || placed.Remedy == "" {
			t.Fatalf("%q: an error needs a place and a remedy, got %#v", text, err)
		}
		return
	}
	length, _ := Split(text)
	if first, err := Parse(text[:length]); err != nil || !reflect.DeepEqual(first, statement) {
		t.Fatalf("%q: Split cuts the statement at %d: %v", text, length, err)
	}
	if query, ok := statement.(*ast.Select); ok {
		exprs := append([]*ast.Expr{query.Where, query.Having}, query.GroupBy...)
		for _, item := range query.Items {
			exprs = append(exprs, item.Expr)
		}
		for _, key := range query.OrderBy {
			exprs = append(exprs, key.Expr)
		}
		checkPlaces(t, text, slices.DeleteFunc(exprs, func(e *ast.Expr) bool { return e == nil }))
	}
}

// checkPlaces fails if the builder lost step with the tokens.
func checkPlaces(t *testing.T, text string, exprs []*ast.Expr) {
	for _, e := range exprs {
		token := lexer.Next(text, e.Pos)
		spelling := strings.ToLower(text[token.Start:token.End])
		fits := false
		switch e.Kind {
		case ast.Word, ast.Call:
			fits = token.Kind == lexer.Word && spelling == e.Name || token.Kind == lexer.Quoted
		case ast.Star:
			fits = spelling == "*" || e.Qualifier.Text == "" // a set operation has one that is not written
		case ast.Subquery:
			fits = spelling == "("
		case ast.Scoped:
			fits = true
		case ast.Literal:
			_, isText := e.Value.(string)
			fits = isText || token.Kind == lexer.Number || slices.Contains(strings.Fields("+ - null true false case"), spelling)
		case ast.Operator:
			fits = slices.Contains(strings.Fields("or and not is in between like case cast :: ( = == != <> < <= > >= + - * / % ||"), spelling)
		}
		if !fits {
			t.Fatalf("%q: %s is placed at %q", text, spell(e), spelling)
		}
		checkPlaces(t, text, e.Args)
	}
}
