package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/edgewise/edgewise/internal/input/formats"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/parser"
)

// split cuts large inputs into shares. LOAD gives the whole of a file that it cannot divide to the first share.
func (j job) split(ctx context.Context, inputs []string) (pieces []part, err error) {
	const mostShares = 1024
	given, err := j.options()
	if err != nil {
		return nil, err
	}
	for _, path := range inputs {
		shares := int64(1)
		if j.SplitSize > 0 && !given.Symmetric && !indivisible.MatchString(path) {
			size, err := sizeOf(ctx, path)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
			shares = min((size-1)/j.SplitSize+1, mostShares)
		}
		for share := range max(shares, 1) {
			if pieces = append(pieces, part{Index: len(pieces), Path: path}); shares > 1 {
				pieces[len(pieces)-1].Share = fmt.Sprintf("%d/%d", share+1, shares)
			}
		}
	}
	return pieces, nil
}

var indivisible = regexp.MustCompile(`(?i)\.(gz|tgz|zst|bz2|xz|zip|tar|xlsx|arrow|feather|graphml|gexf|gml|dot|gv|mtx|graph|metis|adjlist|sif)$`)

// load is the statement that reads one piece.
func (j job) load(file, share string) string {
	options := []string{"partial=true"}
	if share != "" {
		options = append(options, "part="+value.Quote(share))
	}
	if j.LoadOptions != "" {
		options = append(options, j.LoadOptions)
	}
	statement := fmt.Sprintf("LOAD %s (%s)", value.Quote(file), strings.Join(options, ", "))
	if j.Where != "" {
		statement += " WHERE " + j.Where
	}
	return statement
}

// options checks the flags that become part of each LOAD.
func (j job) options() (options.Options, error) {
	statement, err := parser.Parse(j.load("file", ""))
	var given options.Options
	if err == nil {
		given, err = formats.ParseOptions(statement.(*ast.Load).Options)
	}
	if err == nil && given.Parts > 0 {
		err = errors.New("the option part is set by --split_size")
	}
	if err != nil {
		return given, fmt.Errorf("--load_options or --where: %w", err)
	}
	return given, nil
}
