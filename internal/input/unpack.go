package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
	"path"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/edgewise/edgewise/internal/base/problem"
)

const (
	headSize   = 1024
	mostLayers = 3
	mostWindow = 1 << 27 // the zstd command's own limit
)

// content is what a source holds once it is unpacked: UTF-8 text, or binary records.
type content struct {
	reader   *bufio.Reader
	prompt   bool
	name     string   // in lower case, without folders or the extensions of compression
	layers   []string // what was undone, for the report
	encoding string
	charset  charset
	binary   bool
	closers  []func()
	archive  func() error // reads what follows the chosen member
}

var compressions = []struct {
	name, magic string
	open        func(*content, io.Reader) (io.Reader, error)
}{
	{"gzip", "\x1f\x8b\x08", func(_ *content, in io.Reader) (io.Reader, error) { return gzip.NewReader(in) }},
	{"bzip2", "BZh?1AY&SY", openBzip2},
	{"bzip2", "BZh?\x17rE8P\x90", openBzip2},
	{"zstd", "\x28\xb5\x2f\xfd", openZstd},
	{"zstd", "?\x2a\x4d\x18", openZstd},
}

func openBzip2(_ *content, in io.Reader) (io.Reader, error) { return bzip2.NewReader(in), nil }

func openZstd(c *content, in io.Reader) (io.Reader, error) {
	decoder, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(mostWindow))
	if err == nil {
		c.closers = append(c.closers, decoder.Close)
	}
	return decoder, err
}

const exportAsCSV = "export its edges as CSV"

var foreignBinaries = []struct{ name, magic, remedy string }{
	{"a Parquet file", "PAR1\x15", exportAsCSV},
	{"an Arrow file", "ARROW1\x00", exportAsCSV},
	{"an Avro file", "Obj\x01", exportAsCSV},
	{"an old Excel workbook (xls)", "\xd0\xcf\x11\xe0", "save the sheet as CSV"},
	{"an SQLite database", "SQLite format 3\x00", exportAsCSV},
	{"an HDF5 file", "\x89HDF", exportAsCSV},
	{"a NumPy array", "\x93NUMPY", exportAsCSV},
	{"a MATLAB file", "MATLAB ?.? MAT", "use the Matrix Market form"},
	{"a PDF document", "%PDF-", exportAsCSV},
	{"compressed with xz", "\xfd7zXZ\x00", "pipe xz -dc into LOAD STDIN"},
	{"compressed with lz4", "\x04\x22\x4d\x18", "pipe lz4 -dc into LOAD STDIN"},
	{"a 7z archive", "7z\xbc\xaf", "unpack it first"},
	{"a RAR archive", "Rar!\x1a", "unpack it first"},
}

func foreignError(kind, remedy string) error {
	return problem.Try(problem.New("this is %s, which is not a format that can be read", kind), "%s", remedy)
}

// unpack takes off compression and archives, and decodes text. When prompt, it waits for no more than a line.
func unpack(in *source, o *Options, prompt bool) (*content, error) {
	c := &content{reader: bufio.NewReader(in), prompt: prompt, name: strings.ToLower(filepath.Base(in.name))}
	err := c.peel(in, o)
	if err == nil && !c.binary {
		err = c.decodeText(o)
	}
	if err == nil && c.binary && prompt {
		err = problem.Try(problem.New("FOLLOW reads lines of text, not binary records"), "use LOAD")
	}
	if err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

func (c *content) peel(in *source, o *Options) error {
	for {
		head, err := c.head()
		if err != nil {
			return err
		}
		layers, isTar := len(c.layers), len(head) > tarMagicAt && hasMagic(head[tarMagicAt:], "ustar") && bytes.IndexByte(head, 0) >= 0
		switch {
		case (o.format == "" || o.format == "zeppelin") && !isTar && looksLikeZeppelin(head):
			c.binary = true
			return nil
		case layers > mostLayers:
			return problem.Try(problem.New("it is packed more than %d times over", mostLayers), "unpack it first")
		case hasMagic(head, "PK\x03\x04"):
			err = c.openZip(in, head)
		case isTar:
			err = c.openTar()
		default:
			err = c.decompress(head)
		}
		if err != nil {
			return err
		}
		if len(c.layers) == layers {
			c.binary = o.format == "zeppelin"
			for _, foreign := range foreignBinaries {
				if hasMagic(head, foreign.magic) {
					return foreignError(foreign.name, foreign.remedy)
				}
			}
			return nil
		}
	}
}

func (c *content) decompress(head []byte) error {
	for _, compression := range compressions {
		if !hasMagic(head, compression.magic) {
			continue
		}
		opened, err := compression.open(c, c.reader)
		if err != nil {
			return packingError(compression.name, err)
		}
		c.enter(compression.name, opened)
		switch extension := path.Ext(c.name); extension {
		case ".gz", ".gzip", ".zst", ".zstd", ".bz2":
			c.name = strings.TrimSuffix(c.name, extension)
		}
		break
	}
	return nil
}

func (c *content) enter(layer string, inner io.Reader) {
	c.layers = append(c.layers, layer)
	c.reader = bufio.NewReader(unpacking{layer, inner})
}

// head returns the first bytes without consuming them.
func (c *content) head() ([]byte, error) {
	for ended := false; ; {
		head, _ := c.reader.Peek(min(c.reader.Buffered(), headSize))
		if ended || len(head) == headSize || c.prompt && lastLineEnd(head) > 0 {
			return head, nil
		}
		_, err := c.reader.Peek(len(head) + 1)
		if ended = err == io.EOF; err != nil && !ended {
			return nil, err
		}
	}
}

// hasMagic reports whether head starts with magic, in which ? stands for any byte.
func hasMagic(head []byte, magic string) bool {
	for i := range len(magic) {
		if i == len(head) || magic[i] != '?' && magic[i] != head[i] {
			return false
		}
	}
	return true
}

func (c *content) finish() error {
	if c.archive == nil {
		return nil
	}
	return c.archive()
}

func (c *content) close() {
	for _, closer := range c.closers {
		closer()
	}
}

// unpacking names the layer in which a read failed.
type unpacking struct {
	layer string
	in    io.Reader
}

func (u unpacking) Read(p []byte) (int, error) {
	n, err := u.in.Read(p)
	if err != nil && err != io.EOF {
		err = packingError(u.layer, err)
	}
	return n, err
}

func packingError(layer string, err error) error {
	if _, named := err.(*problem.Error); named {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || err == io.EOF {
		return problem.Try(problem.New("the %s data is truncated", layer), "download or copy the file again")
	}
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return problem.Try(problem.New("the zstd data needs more than the limit of %d MiB to unpack", mostWindow>>20), "pipe zstd -dc --long=31 into LOAD STDIN")
	}
	return problem.New("the %s data is damaged: %w", layer, err)
}
