package source

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/text"
)

const (
	maxLayers = 3
	maxWindow = 1 << 27 // the zstd command's own limit
)

// Content is what a source holds once it is unpacked: UTF-8 text, or binary records.
type Content struct {
	Reader   *bufio.Reader
	live     bool
	Name     string   // in lower case, without folders or the extensions of compression
	Layers   []string // what was undone, for the report
	Encoding string
	Charset  text.Charset
	Binary   bool
	closers  []func()
	Finish   func() error // reads what follows the chosen member of an archive
}

var compressions = []struct {
	name, magic string
	open        func(*Content, io.Reader) (io.Reader, error)
}{
	{"gzip", "\x1f\x8b\x08", func(_ *Content, in io.Reader) (io.Reader, error) { return gzip.NewReader(in) }},
	{"bzip2", "BZh?1AY&SY", openBzip2},
	{"bzip2", "BZh?\x17rE8P\x90", openBzip2},
	{"zstd", "\x28\xb5\x2f\xfd", openZstd},
	{"zstd", "?\x2a\x4d\x18", openZstd},
}

var packedExtension = regexp.MustCompile(`\.(gz|gzip|zst|zstd|bz2)$`)

func openBzip2(_ *Content, in io.Reader) (io.Reader, error) { return bzip2.NewReader(in), nil }

func openZstd(c *Content, in io.Reader) (io.Reader, error) {
	decoder, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err == nil {
		c.closers = append(c.closers, decoder.Close)
	}
	return decoder, err
}

var foreignBinaries = []struct{ name, magic, remedy string }{
	{"a Parquet file", "PAR1\x15", text.ExportAsCSV},
	{"an Arrow file", "ARROW1\x00", text.ExportAsCSV},
	{"an Avro file", "Obj\x01", text.ExportAsCSV},
	{"an old Excel workbook (xls)", "\xd0\xcf\x11\xe0", "save the sheet as CSV"},
	{"an SQLite database", "SQLite format 3\x00", text.ExportAsCSV},
	{"an HDF5 file", "\x89HDF", text.ExportAsCSV},
	{"a NumPy array", "\x93NUMPY", text.ExportAsCSV},
	{"a MATLAB file", "MATLAB ?.? MAT", "use the Matrix Market form"},
	{"a PDF document", "%PDF-", text.ExportAsCSV},
	{"compressed with xz", "\xfd7zXZ\x00", "pipe xz -dc into LOAD STDIN"},
	{"compressed with lz4", "\x04\x22\x4d\x18", "pipe lz4 -dc into LOAD STDIN"},
	{"a 7z archive", "7z\xbc\xaf", "unpack it first"},
	{"a RAR archive", "Rar!\x1a", "unpack it first"},
}

// Unpack takes off compression and archives, and decodes text. When prompt, it waits for no more than a line.
func Unpack(in *Source, o *options.Options, prompt bool, isRecords func(head []byte) bool) (*Content, error) {
	c := &Content{Reader: bufio.NewReader(in), live: prompt, Finish: func() error { return nil }, Name: strings.ToLower(filepath.Base(in.Name))}
	err := c.peel(in, o, isRecords)
	if err == nil && !c.Binary {
		head, _ := c.head() // peel has read it
		c.Reader, c.Charset, c.Encoding, err = text.ToUTF8(c.Reader, head, o.Encoding, o.EncodingName)
	}
	if err == nil && c.Binary && prompt {
		err = problem.Try(problem.New("FOLLOW reads lines of text, not binary records"), "use LOAD")
	}
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

func (c *Content) peel(in *Source, o *options.Options, isRecords func([]byte) bool) error {
	for {
		head, err := c.head()
		if err != nil {
			return err
		}
		layers, isTar := len(c.Layers), len(head) > tarMagicAt && text.HasMagic(head[tarMagicAt:], "ustar") && bytes.IndexByte(head, 0) >= 0
		switch {
		case (o.Format == "" || o.Format == "zeppelin") && !isTar && isRecords(head):
			c.Binary = true
			return nil
		case layers > maxLayers:
			return problem.Try(problem.New("it is packed more than %d times over", maxLayers), "unpack it first")
		case text.HasMagic(head, "PK\x03\x04"):
			err = c.openZip(in, head)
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

func (c *Content) decompress(head []byte) error {
	for _, compression := range compressions {
		if text.HasMagic(head, compression.magic) {
			opened, err := compression.open(c, c.Reader)
			if err != nil {
				return packingError(compression.name, err)
			}
			c.enter(compression.name, opened)
			c.Name = packedExtension.ReplaceAllString(c.Name, "")
			break
		}
	}
	return nil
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
		return problem.Try(problem.New("the zstd data needs more than the limit of %d MiB to unpack", maxWindow>>20), "pipe zstd -dc --long=31 into LOAD STDIN")
	}
	return problem.New("the %s data is damaged: %w", layer, err)
}
