// Package xlsx turns a sheet of an Excel workbook into CSV, a row at a time.
// It is written on archive/zip and encoding/xml because excelize's tables would double the time to start.
package xlsx

import (
	"archive/zip"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// maxStrings is the most bytes of a workbook's shared strings, which are held in memory.
const maxStrings = 256 << 20

type workbook struct {
	archive  *zip.Reader
	limited  func(io.Reader) io.Reader
	from1904 bool
	strings  []byte
	ends     []uint32 // of each shared string
	dates    []bool   // by style
}

type sheetEntry struct {
	name, path string
	hidden     bool
}

// Open finds a sheet by its name or its number, or else the first that is not hidden.
// limited bounds what is unpacked from each member.
func Open(archive *zip.Reader, name string, limited func(io.Reader) io.Reader) (*Sheet, error) {
	w := &workbook{archive: archive, limited: limited, ends: []uint32{0}}
	entries, err := w.readSheets()
	if err = cmp.Or(err, w.readStrings(), w.readStyles()); err != nil {
		return nil, err
	}
	var names []string
	for _, entry := range entries {
		names = append(names, entry.name)
	}
	at := slices.IndexFunc(entries, func(e sheetEntry) bool { return name == "" && !e.hidden || strings.EqualFold(e.name, name) })
	if number, err := strconv.Atoi(name); at < 0 && err == nil && number >= 1 && number <= len(entries) {
		at = number - 1
	}
	if at < 0 {
		return nil, problem.Suggest(problem.New("the workbook has no sheet %s", value.Quote(name)), name, names)
	}
	x, err := w.open(entries[at].path)
	if err != nil {
		return nil, err
	}
	s := &Sheet{workbook: w, xml: x, Name: entries[at].name}
	for i, entry := range entries {
		if name == "" && i != at && !entry.hidden && w.hasCells(entry.path) {
			s.Others = append(s.Others, entry.name)
		}
	}
	return s, nil
}

func (w *workbook) open(name string) (*text.XML, error) {
	for _, member := range w.archive.File {
		if strings.EqualFold(member.Name, name) {
			in, err := member.Open()
			if err != nil {
				return nil, problem.New("the workbook is damaged: %w", err)
			}
			return text.NewXML(w.limited(in)), nil
		}
	}
	return nil, problem.New("the workbook lacks its part %s: %w", text.Shown(name), fs.ErrNotExist)
}

// read visits the tags of a part, if the workbook has it.
func (w *workbook) read(name string, visit func(*text.XML, text.Tag) error) error {
	x, err := w.open(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err == nil {
		err = x.Each(func(tag text.Tag) error { return visit(x, tag) })
	}
	if err != nil {
		return text.Within(name, err)
	}
	return nil
}

func (w *workbook) hasCells(path string) (found bool) {
	w.read(path, func(_ *text.XML, tag text.Tag) error {
		if found = tag.Name == "v" || tag.Name == "is"; found {
			return io.EOF
		}
		return nil
	})
	return found
}

func (w *workbook) readSheets() (entries []sheetEntry, err error) {
	const most = 1 << 12
	paths := map[string]string{}
	err = w.read("xl/_rels/workbook.xml.rels", func(_ *text.XML, tag text.Tag) error {
		if target := tag.Get("Target"); strings.HasSuffix(tag.Get("Type"), "/worksheet") && len(paths) < most {
			if paths[tag.Get("Id")] = path.Join("xl", target); path.IsAbs(target) {
				paths[tag.Get("Id")] = target[1:]
			}
		}
		return nil
	})
	err = cmp.Or(err, w.read("xl/workbook.xml", func(_ *text.XML, tag text.Tag) error {
		if path := paths[tag.Get("id")]; tag.Name == "sheet" && path != "" && len(entries) < most {
			entries = append(entries, sheetEntry{tag.Get("name"), path, strings.HasSuffix(tag.Get("state"), "idden")})
		}
		w.from1904 = w.from1904 || tag.Get("date1904") == "1" || tag.Get("date1904") == "true"
		return nil
	}))
	return entries, err
}

// isText picks the end of a run of a string, and leaves out its phonetic reading.
func isText(x *text.XML, tag text.Tag) bool {
	return tag.Name == "t" && !tag.Opens && x.Parent() != "rPh"
}

func (w *workbook) readStrings() error {
	return w.read("xl/sharedStrings.xml", func(x *text.XML, tag text.Tag) error {
		if isText(x, tag) {
			w.strings = append(w.strings, x.Text...)
		} else if tag.Name == "si" && !tag.Opens {
			w.ends = append(w.ends, uint32(len(w.strings)))
		}
		if len(w.strings)+4*len(w.ends) > maxStrings {
			return problem.Try(problem.New("the strings are more than the limit of %d MiB", maxStrings>>20), "save the sheet as CSV")
		}
		return nil
	})
}

// notCodes matches what a number format shows as it is, and its colours and conditions.
var notCodes = text.Pattern(`"[^"]*"|[\\_*].|\[[^\]]*\]`)

func (w *workbook) readStyles() error {
	const most = 1 << 16
	custom := map[string]bool{}
	return w.read("xl/styles.xml", func(x *text.XML, tag text.Tag) error {
		id := tag.Get("numFmtId")
		if tag.Opens && tag.Name == "numFmt" && len(custom) < most {
			custom[id] = strings.ContainsAny(notCodes().ReplaceAllString(tag.Get("formatCode"), ""), "ymdhsYMDHS")
		} else if tag.Opens && tag.Name == "xf" && x.Parent() == "cellXfs" && len(w.dates) < most {
			n, _ := strconv.Atoi(id)
			isDate, isCustom := custom[id]
			w.dates = append(w.dates, isDate || !isCustom && (n >= 14 && n <= 22 || n >= 27 && n <= 36 || n >= 45 && n <= 47 || n >= 50 && n <= 58))
		}
		return nil
	})
}
