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
	layers := map[string]int{"internal": 1, "parser": 2, "summaries": 2, "planner": 3, "engine": 4, "repl": 5}
	top := func(path string) string { return strings.Split(filepath.ToSlash(path), "/")[0] }
	checked := 0
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		from := top(path)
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
