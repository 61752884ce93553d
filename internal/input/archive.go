package input

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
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

func (c *content) enterMember(kind, member string, inner io.Reader) {
	c.enter(kind, inner)
	c.layers[len(c.layers)-1] += " member " + shown(member)
	c.name = strings.ToLower(path.Base(member))
}

func memberError(kind string, members []string) error {
	err := problem.New("the %s archive holds no file that looks like a graph", kind)
	if len(members) > 0 {
		err = problem.New("the %s archive holds several files that could be the graph: %s", kind, listed(members))
	}
	return problem.Try(err, "unpack it and name the file")
}

// openTar reads the first member that holds a graph. That it is the only one is checked afterwards.
func (c *content) openTar() error {
	outer := c.reader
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
	c.archive = func() error {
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

func (c *content) openZip(in *source, head []byte) error {
	const workbook, saveAsCSV = "an Excel workbook (xlsx)", "save the sheet as CSV"
	switch {
	case path.Ext(c.name) == ".xlsx" || bytes.Contains(head, []byte("[Content_Types].xml")):
		return foreignError(workbook, saveAsCSV)
	case bytes.Contains(head, []byte("opendocument")):
		return foreignError("an OpenDocument spreadsheet (ods)", saveAsCSV)
	case in.file == nil || in.size == 0 || len(c.layers) > 0:
		return problem.Try(problem.New("a zip archive can be loaded only from a file of its own"), "unpack it first")
	}
	archive, err := zip.NewReader(in, in.size)
	if err != nil {
		return packingError("zip", err)
	}
	var chosen *zip.File
	var candidates []string
	for _, member := range archive.File {
		if member.Name == "xl/workbook.xml" {
			return foreignError(workbook, saveAsCSV)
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

// ReadAt is for zip archives, whose index is at their end.
func (s *source) ReadAt(p []byte, offset int64) (int, error) {
	n, err := s.file.ReadAt(p, offset)
	s.read = offset + int64(n)
	return n, err
}
