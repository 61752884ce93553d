package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"
)

func TestImportsRunOneWay(t *testing.T) {
	const module = "github.com/edgewise/edgewise/"
	// A package may import only those of its own layer and of lower ones.
	layers := map[string]int{
		"internal/base": 1, "internal/sql/value": 2, "internal/graph": 2, "internal/summary": 3, "internal/sql": 4,
		"internal/graph/graphtest": 4, "internal/input": 5, "internal/output": 5,
		"parser": 6, "summaries": 6, "planner": 7, "internal/link": 5, "engine": 8, "internal/footer": 9,
		"internal/server": 10, "sqldriver": 10, "repl": 10,
	}
	// top returns the longest start of a path that is a layer.
	top := func(path string) string {
		for path != "." && layers[filepath.ToSlash(path)] == 0 {
			path = filepath.Dir(path)
		}
		return filepath.ToSlash(path)
	}
	checked := 0
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		from := top(path)
		if from == "." && strings.HasPrefix(path, "internal") && strings.HasSuffix(path, ".go") {
			t.Errorf("%s is in no layer", path)
		}
		if err != nil || layers[from] == 0 || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			own, isOwn := strings.CutPrefix(imported, module)
			if checked++; isOwn && top(own) != from && layers[top(own)] >= layers[from] {
				t.Errorf("%s imports %s", path, own)
			}
			if strings.Contains(imported, "sqlparser") && from != "parser" {
				t.Errorf("%s imports sqlparser, whose AST stays in parser", path)
			}
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Fatalf("checked %d imports: %v", checked, err)
	}
}
