package source

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/text"
)

const maxLayers = 3

// ErrNotLines is the cause of refusing to follow a file that can only be read whole.
var ErrNotLines = errors.New("FOLLOW reads lines of text")

// Content is what a source holds once it is unpacked: UTF-8 text, or binary records.
type Content struct {
	Reader   *bufio.Reader
	source   *Source
	live     bool
	Name     string   // in lower case, without folders or the extensions of compression
	Layers   []string // what was undone, for the report
	Encoding string
	Charset  text.Charset
	Warning  string
	Columnar string // parquet or arrow, if it is one of them
	Sheet    bool   // the text is a sheet of a workbook, as CSV
	Binary   bool
	closers  []func()
	Finish   func() error // reads what follows the chosen member of an archive
}

var foreignBinaries = []struct{ name, magic, remedy string }{
	{"an encrypted Parquet file", "PARE??\x00\x00", "export it without encryption"},
	{"a Feather file of version 1", "FEA1", "save it as version 2, which is Arrow"},
	{"an ORC file", "ORC\x0a", text.ExportAsCSV},
	{"an Avro file", "Obj\x01", text.ExportAsCSV},
	{"an old Excel workbook (xls)", "\xd0\xcf\x11\xe0", "save the sheet as CSV"},
	{"an SQLite database", "SQLite format 3\x00", text.ExportAsCSV},
	{"an HDF5 file", "\x89HDF", text.ExportAsCSV},
	{"a NumPy array", "\x93NUMPY", text.ExportAsCSV},
	{"a MATLAB file", "MATLAB ?.? MAT", "use the Matrix Market form"},
	{"a PDF document", "%PDF-", text.ExportAsCSV},
	{"compressed with lz4", "\x04\x22\x4d\x18", "pipe lz4 -dc into LOAD STDIN"},
	{"a 7z archive", "7z\xbc\xaf", "unpack it first"},
	{"a RAR archive", "Rar!\x1a", "unpack it first"},
}

// Unpack takes off compression and archives, and decodes text. When prompt, it waits for no more than a line.
func Unpack(in *Source, o *options.Options, prompt bool, isRecords func(head []byte) bool) (*Content, error) {
	c := &Content{Reader: bufio.NewReader(in), source: in, live: prompt, Finish: func() error { return nil }, Name: strings.ToLower(filepath.Base(in.Name))}
	err := c.peel(o, isRecords)
	if err == nil && !c.Binary {
		head, _ := c.head() // peel has read it
		chosen, name := o.Encoding, o.EncodingName
		if c.Sheet {
			chosen, name = nil, ""
		} else if declared := xmlEncoding().FindSubmatch(head); chosen == nil && declared != nil {
			chosen, name, err = text.FindEncoding(string(declared[1]))
		}
		if err == nil {
			c.Reader, c.Charset, c.Encoding, err = text.ToUTF8(c.Reader, head, chosen, name)
		}
	}
	if err == nil && c.Binary && prompt {
		err = problem.Try(problem.New("%w, not binary records", ErrNotLines), "use LOAD")
	}
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// xmlEncoding matches a declaration in ASCII, which rules out the UTF-16 that some claim.
var xmlEncoding = text.Pattern(`^<\?xml[^>]*encoding=["']((?i:[^u"']|us)[^"']*)`)

func columnarFormat(head []byte) string {
	switch {
	case text.HasMagic(head, "PAR1") && slices.ContainsFunc(head[4:min(len(head), 12)], func(b byte) bool { return b < '\t' || b == 0x15 || b == 0x19 }):
		return "parquet"
	case text.HasMagic(head, "ARROW1\x00\x00") || text.HasMagic(head, "\xff\xff\xff\xff???\x00?\x00\x00\x00"):
		return "arrow"
	}
	return ""
}

func (c *Content) peel(o *options.Options, isRecords func([]byte) bool) error {
	for {
		head, err := c.head()
		if err != nil {
			return err
		}
		layers, isTar := len(c.Layers), len(head) > tarMagicAt && text.HasMagic(head[tarMagicAt:], "ustar") && bytes.IndexByte(head, 0) >= 0
		switch c.Columnar = columnarFormat(head); {
		case c.Columnar != "" || c.Sheet:
			c.Binary = c.Columnar != ""
			return nil
		case (o.Format == "" || o.Format == "zeppelin") && !isTar && isRecords(head):
			c.Binary = true
			return nil
		case layers > maxLayers:
			return problem.Try(problem.New("it is packed more than %d times over", maxLayers), "unpack it first")
		case text.HasMagic(head, "PK\x03\x04"):
			err = c.openZip(o)
		case isTar:
			err = c.openTar()
		default:
			err = c.decompress(head)
		}
		if err != nil {
			return err
		}
		if len(c.Layers) == layers {
			c.Binary = o.Format == "zeppelin"
			for _, foreign := range foreignBinaries {
				if text.HasMagic(head, foreign.magic) {
					return text.Unsupported(foreign.name, foreign.remedy)
				}
			}
			return nil
		}
	}
}

func (c *Content) enter(layer string, inner io.Reader) {
	c.Layers, c.Reader = append(c.Layers, layer), bufio.NewReader(unpacking{layer, inner})
}

// head returns the first bytes without consuming them.
func (c *Content) head() ([]byte, error) {
	for ended := false; ; {
		head, _ := c.Reader.Peek(min(c.Reader.Buffered(), text.HeadSize))
		if ended || len(head) == text.HeadSize || c.live && text.LastLineEnd(head) > 0 {
			return head, nil
		}
		_, err := c.Reader.Peek(len(head) + 1)
		if ended = err == io.EOF; err != nil && !ended {
			return nil, err
		}
	}
}

func (c *Content) Close() {
	for _, closer := range slices.Backward(c.closers) {
		closer()
	}
}
