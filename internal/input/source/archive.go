package source

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
)

const tarMagicAt = 257

var graphExtensions = []string{
	".txt", ".csv", ".tsv", ".el", ".wel", ".edges", ".edgelist", ".json", ".jsonl", ".ndjson",
	".mtx", ".graph", ".metis", ".gr", ".clq", ".col", ".dimacs", ".seq",
}

// holdsGraph reports whether a member of an archive is likely to be the graph,
// rather than the notes and attributes that collections pack with it.
func holdsGraph(member string) bool {
	folder, name := path.Split(strings.ToLower(member))
	extension := path.Ext(name)
	switch {
	case strings.HasPrefix(name, "out."): // KONECT
		return true
	case strings.HasPrefix(name, path.Base(folder)+"_") && (extension == ".mtx" || extension == ".txt"): // SuiteSparse
		return strings.Contains(name[len(path.Base(folder)):], "edge")
	}
	for _, prefix := range []string{".", "readme", "license", "citation", "meta.", "ent.", "rel.", "nodes.", "gprops."} {
		if strings.HasPrefix(name, prefix) {
			return false
		}
	}
	return slices.Contains(graphExtensions, extension)
}

func (c *Content) enterMember(kind, member string, inner io.Reader) {
	c.enter(kind, inner)
	c.Layers[len(c.Layers)-1] += " member " + text.Shown(member)
	c.Name = strings.ToLower(path.Base(member))
}

func memberError(kind string, members []string) error {
	err := problem.New("the %s archive holds no file that looks like a graph", kind)
	if len(members) > 0 {
		err = problem.New("the %s archive holds several files that could be the graph: %s", kind, text.Listed(members))
	}
	return problem.Try(err, "unpack it and name the file")
}

// openTar reads the first member that holds a graph. That it is the only one is checked afterwards.
func (c *Content) openTar() error {
	outer := c.Reader
	members := tar.NewReader(outer)
	next := func() (string, error) {
		for {
			header, err := members.Next()
			switch {
			case err == io.EOF:
				return "", nil
			case err != nil:
				return "", packingError("tar", err)
			case header.Typeflag == tar.TypeReg && holdsGraph(header.Name):
				return header.Name, nil
			}
		}
	}
	first, err := next()
	if err != nil {
		return err
	}
	if first == "" {
		return memberError("tar", nil)
	}
	c.enterMember("tar", first, members)
	c.Finish = func() error {
		second, err := next()
		if second != "" {
			return memberError("tar", []string{first, second})
		}
		if err == nil {
			_, err = io.Copy(io.Discard, outer) // as far as the compression's checksum
		}
		return err
	}
	return nil
}

func (c *Content) openZip(in *Source, head []byte) error {
	const workbook, saveAsCSV = "an Excel workbook (xlsx)", "save the sheet as CSV"
	switch {
	case path.Ext(c.Name) == ".xlsx" || bytes.Contains(head, []byte("[Content_Types].xml")):
		return text.Unsupported(workbook, saveAsCSV)
	case bytes.Contains(head, []byte("opendocument")):
		return text.Unsupported("an OpenDocument spreadsheet (ods)", saveAsCSV)
	case in.file == nil || in.Size == 0 || len(c.Layers) > 0:
		return problem.Try(problem.New("a zip archive can be loaded only from a file of its own"), "unpack it first")
	}
	archive, err := zip.NewReader(in, in.Size)
	if err != nil {
		return packingError("zip", err)
	}
	var chosen *zip.File
	var candidates []string
	for _, member := range archive.File {
		if member.Name == "xl/workbook.xml" {
			return text.Unsupported(workbook, saveAsCSV)
		}
		if holdsGraph(member.Name) {
			chosen, candidates = member, append(candidates, member.Name)
		}
	}
	if len(candidates) != 1 {
		return memberError("zip", candidates)
	}
	inner, err := chosen.Open()
	if err != nil {
		return packingError("zip", err)
	}
	c.enterMember("zip", chosen.Name, inner)
	return nil
}
