package repl

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/sql/lexer"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// dataExtensions are those that no script has. .txt is not among them, unless it is compressed.
var dataExtensions = strings.Fields(`.csv .tsv .json .jsonl .ndjson .parquet .arrow .feather .xlsx .el .wel .edges .edgelist .adjlist
	.graphml .gexf .gml .net .dot .gv .sif .mtx .graph .metis .gr .clq .col .dimacs .seq .gz .tgz .bz2 .xz .zst .zip .tar`)

// isData reports whether a script's file is plainly one of edges instead.
func isData(script Script) bool {
	if !slices.Contains(dataExtensions, strings.ToLower(filepath.Ext(script.File))) {
		return false
	}
	// What the user runs as a script stays one, whatever it is called.
	if info, err := os.Stat(script.File); err != nil || !info.Mode().IsRegular() {
		return true
	}
	file, err := os.Open(script.File)
	if err != nil {
		return true
	}
	defer file.Close()
	head, _ := io.ReadAll(decoded(io.LimitReader(file, 4096)))
	first := firstToken(string(head))
	name, _, _ := splitCommand(string(head[first.Start:]))
	_, isCommand := findCommand(name)
	return !isCommand && !(startsLikeSQL(string(head)) && lexer.Next(string(head), first.End).Start > first.End)
}

// loadData loads a file into the stream g, which it makes if there is none.
func (s *shell) loadData(ctx context.Context, file string) error {
	sql := "LOAD " + value.Quote(file) + " INTO g"
	if !slices.ContainsFunc(s.db.Streams(), func(name string) bool { return strings.EqualFold(name, "g") }) {
		sql = "CREATE STREAM g;\n" + sql
	}
	return s.runText(ctx, "", strings.NewReader(sql))
}
