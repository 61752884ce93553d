// Package store keeps encoded streams in files: a snapshot holds one, a database many.
package store

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/cespare/xxhash/v2"
	"github.com/klauspost/compress/zstd"

	"github.com/edgewise/edgewise/internal/base/atomicfile"
	"github.com/edgewise/edgewise/internal/base/codec"
	"github.com/edgewise/edgewise/internal/base/fence"
)

// A snapshot is the magic, the format as a little-endian u32, a zstd frame,
// and the xxhash of all that as a u64.
const (
	snapshotMagic = "\x89EDGEWISE\r\n\x1a"
	headerSize    = len(snapshotMagic) + 4
	checksumSize  = 8
	// windowSize also bounds what a damaged frame can make a reader allocate.
	windowSize = 1 << 20
)

var errDamaged = errors.New("it is truncated or corrupt: its checksum does not match")

// WriteSnapshot replaces the file at path with what encode writes.
func WriteSnapshot(ctx context.Context, path string, encode func(*codec.Writer)) error {
	return atomicfile.Write(path, func(file io.Writer) error {
		digest := xxhash.New()
		out := io.MultiWriter(file, digest)
		if _, err := out.Write(binary.LittleEndian.AppendUint32([]byte(snapshotMagic), codec.Format)); err != nil {
			return err
		}
		if err := compress(ctx, out, encode); err != nil {
			return err
		}
		_, err := file.Write(binary.LittleEndian.AppendUint64(nil, digest.Sum64()))
		return err
	})
}

// ReadSnapshot checks the whole file at path, and only then gives it to decode.
func ReadSnapshot(ctx context.Context, path string, decode func(*codec.Reader)) error {
	file, err := fence.Of(ctx).Open(path)
	if err != nil {
		return atomicfile.Cause(err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return atomicfile.Cause(err)
	}
	if !info.Mode().IsRegular() {
		return errors.New("it is not a regular file")
	}
	format, err := verifySnapshot(ctx, file, info.Size())
	if err != nil {
		return err
	}
	return decompress(ctx, format, io.NewSectionReader(file, int64(headerSize), info.Size()-int64(headerSize+checksumSize)), decode)
}

// IsSnapshot reports whether the file at path starts as a snapshot does.
func IsSnapshot(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false // opening a pipe could wait for ever
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start := make([]byte, len(snapshotMagic))
	_, err = io.ReadFull(file, start)
	return err == nil && string(start) == snapshotMagic
}

func verifySnapshot(ctx context.Context, file io.ReaderAt, size int64) (format int, err error) {
	header := make([]byte, headerSize)
	n, err := file.ReadAt(header, 0)
	if err != nil && err != io.EOF {
		return 0, atomicfile.Cause(err)
	}
	if seen := min(n, len(snapshotMagic)); n == 0 || string(header[:seen]) != snapshotMagic[:seen] {
		return 0, errors.New("it is not a file that SAVE wrote")
	}
	if size < int64(headerSize+checksumSize) {
		return 0, errDamaged
	}
	format = int(binary.LittleEndian.Uint32(header[len(snapshotMagic):]))
	if err := checkFormat(format); err != nil {
		return 0, err
	}
	digest, stored := xxhash.New(), make([]byte, checksumSize)
	if _, err := io.Copy(digest, cancelReader{ctx, io.NewSectionReader(file, 0, size-checksumSize)}); err != nil {
		return 0, atomicfile.Cause(err)
	}
	if _, err := file.ReadAt(stored, size-checksumSize); err != nil || binary.LittleEndian.Uint64(stored) != digest.Sum64() {
		return 0, errDamaged
	}
	return format, nil
}

func checkFormat(format int) error {
	switch {
	case format <= 0:
		return errDamaged
	case format > codec.Format:
		return fmt.Errorf("it has format %d, from a newer Edgewise; this one reads up to format %d", format, codec.Format)
	}
	return nil
}

func compress(ctx context.Context, out io.Writer, encode func(*codec.Writer)) error {
	frame, err := zstd.NewWriter(out, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
		zstd.WithWindowSize(windowSize), zstd.WithEncoderCRC(false))
	if err != nil {
		return err
	}
	w := codec.NewWriter(cancelWriter{ctx, frame})
	encode(w)
	if err := w.Flush(); err != nil {
		return err
	}
	return frame.Close()
}

func decompress(ctx context.Context, format int, in io.Reader, decode func(*codec.Reader)) error {
	frame, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(windowSize), zstd.WithDecoderMaxMemory(windowSize))
	if err != nil {
		return err
	}
	defer frame.Close()
	return decodeAll(ctx, format, frame, decode)
}

func decodeAll(ctx context.Context, format int, in io.Reader, decode func(*codec.Reader)) error {
	r := codec.NewReader(cancelReader{ctx, in})
	r.Format = format
	decode(r)
	err := r.Finish()
	if err == nil || errors.Is(err, errDamaged) || ctx.Err() != nil {
		return err
	}
	return fmt.Errorf("it is corrupt: %w", err)
}

type cancelReader struct {
	ctx context.Context
	in  io.Reader
}

func (c cancelReader) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.in.Read(p)
}

type cancelWriter struct {
	ctx context.Context
	out io.Writer
}

func (c cancelWriter) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.out.Write(p)
}
