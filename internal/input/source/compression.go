package source

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/text"
)

const maxWindow = 1 << 27 // the zstd command's own limit

var compressions = []struct {
	name, magic string
	open        func(*Content, *bufio.Reader) (io.Reader, error)
}{
	{"gzip", "\x1f\x8b\x08", openGzip},
	{"bzip2", "BZh?1AY&SY", openBzip2},
	{"bzip2", "BZh?\x17rE8P\x90", openBzip2},
	{"zstd", "\x28\xb5\x2f\xfd", openZstd},
	{"zstd", "?\x2a\x4d\x18", openZstd},
	{"xz", "\xfd7zXZ\x00", openXZ},
}

var packedExtension = text.Pattern(`\.(gz|gzip|zst|zstd|bz2|xz)$`)

// onlyZeros reads the rest of in, and reports whether it is padding, such as tar adds to fill a block.
func onlyZeros(in *bufio.Reader) bool {
	for {
		if b, err := in.ReadByte(); err != nil || b != 0 {
			return err == io.EOF
		}
	}
}

func openGzip(_ *Content, in *bufio.Reader) (io.Reader, error) {
	member, err := gzip.NewReader(in)
	ended := false
	return readerFunc(func(p []byte) (int, error) {
		for !ended {
			member.Multistream(false)
			n, err := member.Read(p)
			if err != io.EOF || n > 0 {
				if err == io.EOF {
					err = nil
				}
				return n, err
			}
			if next, err := in.Peek(1); err == io.EOF || err == nil && next[0] == 0 {
				if ended = true; !onlyZeros(in) {
					return 0, gzip.ErrHeader
				}
			} else if err := member.Reset(in); err != nil {
				return 0, err
			}
		}
		return 0, io.EOF
	}), err
}

// padded ends where a decoder finds no next stream, if only zeros are left.
func padded(decoder io.Reader, in *bufio.Reader, foundNone func(error) bool) io.Reader {
	ended := false
	return readerFunc(func(p []byte) (int, error) {
		if ended {
			return 0, io.EOF
		}
		n, err := decoder.Read(p)
		if ended = err != nil && foundNone(err) && onlyZeros(in); ended {
			err = io.EOF
		}
		return n, err
	})
}

func openBzip2(_ *Content, in *bufio.Reader) (io.Reader, error) {
	return padded(bzip2.NewReader(in), in, func(err error) bool { return err == bzip2.StructuralError("bad magic value in continuation file") }), nil
}

func openZstd(c *Content, in *bufio.Reader) (io.Reader, error) {
	decoder, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err == nil {
		c.OnClose(decoder.Close)
	}
	return padded(decoder, in, func(err error) bool { return errors.Is(err, zstd.ErrMagicMismatch) }), err
}

func openXZ(_ *Content, in *bufio.Reader) (io.Reader, error) {
	return xz.ReaderConfig{DictCap: maxWindow}.NewReader(in)
}

func (c *Content) decompress(head []byte) error {
	for _, compression := range compressions {
		if text.HasMagic(head, compression.magic) {
			opened, err := compression.open(c, c.Reader)
			if err != nil {
				return packingError(compression.name, err)
			}
			c.enter(compression.name, opened)
			c.Name = packedExtension().ReplaceAllString(c.Name, "")
			break
		}
	}
	return nil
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
		return problem.Try(problem.New("the %s data is %w", layer, ErrCutShort), "download or copy the file again")
	}
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return problem.Try(problem.New("the zstd data needs more than the limit of %d MiB to unpack", maxWindow>>20), "pipe zstd -dc --long=31 into LOAD STDIN")
	}
	if _, ok := errors.AsType[*lzma.ErrDictSize](err); ok {
		return problem.Try(problem.New("the xz data needs more than the limit of %d MiB to unpack", maxWindow>>20), "pipe xz -dc into LOAD STDIN")
	}
	return problem.New("the %s data is damaged: %w", layer, err)
}
