package source

import (
	"archive/tar"
	"archive/zip"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/source/xlsx"
	"github.com/edgewise/edgewise/internal/input/text"
)

const tarMagicAt = 257

var graphExtensions = []string{
	".txt", ".csv", ".tsv", ".el", ".wel", ".edges", ".edgelist", ".json", ".jsonl", ".ndjson",
	".mtx", ".graph", ".metis", ".gr", ".clq", ".col", ".dimacs", ".seq",
	".parquet", ".arrow", ".feather", ".xlsx", ".graphml", ".gexf", ".gml", ".net", ".paj", ".dot", ".gv", ".adjlist", ".sif",
}

// likelihood is how surely a member of an archive is the graph, rather than
// the notes and attributes that collections pack with it.
type likelihood uint8

const (
	notGraph      likelihood = iota
	companion                // X/X_something, which is the graph only if nothing else is
	namedForEdges            // X/X_edges or X/X_A
	likely
)

var edgesName = text.Pattern(`_(a|edges?|edge_?list|combined)\.\w+$`)

func judge(member string) likelihood {
	folder, name := path.Split(packedExtension().ReplaceAllString(strings.ToLower(member), ""))
	if strings.HasPrefix(name, "out.") { // KONECT
		return likely
	}
	for _, prefix := range []string{".", "readme", "license", "citation", "meta.", "ent.", "rel.", "nodes.", "gprops."} {
		if strings.HasPrefix(name, prefix) {
			return notGraph
		}
	}
	switch {
	case !slices.Contains(graphExtensions, path.Ext(name)):
		return notGraph
	case !strings.HasPrefix(name, path.Base(folder)+"_"):
		return likely
	case edgesName().MatchString(name):
		return namedForEdges
	}
	return companion
}

// choice keeps the likeliest members so far.
type choice struct {
	best    likelihood
	members []string
}

// offer reports whether a member is likelier than all before it.
func (c *choice) offer(member string) bool {
	rank := judge(member)
	better := rank > c.best
	if better {
		c.best, c.members = rank, nil
	}
	if rank == c.best && rank != notGraph && len(c.members) < 100 {
		c.members = append(c.members, member)
	}
	return better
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

// openTar reads the first member that is likely to be the graph. That it is the only one is checked afterwards.
// A less likely one is set aside until the archive shows that it has no better.
func (c *Content) openTar() error {
	outer := c.Reader
	members := tar.NewReader(outer)
	var found choice
	var aside io.Reader
	advance := func() error {
		for {
			header, err := members.Next()
			switch {
			case err == io.EOF:
				if len(found.members) != 1 {
					return memberError("tar", found.members)
				}
				_, err = io.Copy(io.Discard, outer) // as far as the compression's checksum
				return err
			case err != nil:
				return packingError("tar", err)
			case header.Typeflag != tar.TypeReg || !found.offer(header.Name):
			case found.best == likely:
				aside = nil
				return nil
			default:
				if aside, err = c.spool(members); err != nil {
					return packingError("tar", err)
				}
			}
		}
	}
	if err := advance(); err != nil {
		return err
	}
	if aside == nil {
		aside, c.Finish = members, advance
	}
	c.enterMember("tar", found.members[0], aside)
	return nil
}

func (c *Content) openZip(o *options.Options) error {
	whole, err := c.Whole()
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(whole, whole.Size())
	if err != nil {
		return packingError("zip", err)
	}
	var chosen *zip.File
	var found choice
	for _, member := range archive.File {
		switch member.Name {
		case "xl/workbook.xml":
			return c.openSheet(archive, o.Sheet)
		case "xl/workbook.bin":
			return text.Unsupported("a binary Excel workbook (xlsb)", "save it as xlsx")
		case "META-INF/manifest.xml":
			return text.Unsupported("an OpenDocument spreadsheet (ods)", "save the sheet as xlsx or CSV")
		}
		if found.offer(member.Name) {
			chosen = member
		}
	}
	if len(found.members) != 1 {
		return memberError("zip", found.members)
	}
	inner, err := chosen.Open()
	if err != nil {
		return packingError("zip", err)
	}
	shrinkage := min(float64(chosen.CompressedSize64)/float64(chosen.UncompressedSize64+1), 1)
	c.enterMember("zip", chosen.Name, readerFunc(func(p []byte) (int, error) {
		n, err := inner.Read(p)
		c.source.Offset += int64(float64(n) * shrinkage) // for the meter of progress
		return n, err
	}))
	return nil
}

func (c *Content) openSheet(archive *zip.Reader, name string) error {
	sheet, err := xlsx.Open(archive, name, c.limited)
	if err != nil {
		return err
	}
	c.enter("sheet "+text.Shown(sheet.Name), sheet)
	if c.Sheet = true; name == "" && len(sheet.Others) > 0 {
		c.Warning = fmt.Sprintf("only the sheet %s was read, and not %s; sheet='...' chooses one", text.Shown(sheet.Name), text.Listed(sheet.Others))
	}
	return nil
}
