package store

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/edgewise/edgewise/internal/base/codec"
)

// A database is two copies of a header, each on a page of its own, and then frames.
// Numbers are little-endian. docs/storage.md gives the layout and its reasons.
const (
	databaseMagic = "\x89EDGEWDB\r\n\x1a\n"
	headerLength  = len(databaseMagic) + 4 + 3*8
	headerSpacing = 4096
	firstFrame    = 2 * headerSpacing

	frameLength = 34 // without the name and the payload
	maxPayload  = 256 << 10
	maxName     = 1<<16 - 1
)

var le = binary.LittleEndian

// header tells damage from a write that a crash cut short: only the latter can lie past synced.
type header struct {
	salt   uint64 // keeps the bytes of another file, or of a vertex's name, from passing for a frame
	synced int64
}

func (h header) encode() []byte {
	out := le.AppendUint32([]byte(databaseMagic), codec.Format)
	out = le.AppendUint64(le.AppendUint64(out, h.salt), uint64(h.synced))
	return le.AppendUint64(out, xxhash.Sum64(out))
}

// decodeHeader returns format 0 for bytes that are not a whole header.
func decodeHeader(raw []byte) (h header, format int) {
	fields, isOurs := raw[len(databaseMagic):], string(raw[:len(databaseMagic)]) == databaseMagic
	if !isOurs || le.Uint64(fields[20:]) != xxhash.Sum64(raw[:headerLength-8]) || int64(le.Uint64(fields[12:])) < firstFrame {
		return h, 0
	}
	return header{le.Uint64(fields[4:]), int64(le.Uint64(fields[12:]))}, int(le.Uint32(fields))
}

// kind says what a commit is.
type kind uint8

const (
	checkpointKind kind = iota + 1 // the whole of a stream, compressed
	recordKind                     // changes to it
	dropKind
	catalogueKind // where each stream's last commit is, which shows whose commits a damaged stretch held
)

// frame is a part of a commit. The frames of one commit follow each other.
type frame struct {
	kind        kind
	first, last bool
	format      int
	name        string // of the stream
	previous    int64  // where the stream's commit before this one starts
	payload     []byte

	length int    // of the payload, which may not have been read
	sum    uint64 // its xxhash
}

func (f *frame) size() int64 { return int64(frameLength + len(f.name) + f.length) }

// appendTo encodes the frame for its place in a file.
func (f *frame) appendTo(out []byte, salt uint64, offset int64) []byte {
	start, flags := len(out), byte(0)
	if f.first {
		flags |= 1
	}
	if f.last {
		flags |= 2
	}
	out = le.AppendUint64(le.AppendUint64(out, 0), xxhash.Sum64(f.payload))
	out = le.AppendUint32(le.AppendUint64(out, uint64(f.previous)), uint32(len(f.payload)))
	out = le.AppendUint16(le.AppendUint16(out, uint16(len(f.name))), uint16(f.format))
	out = append(append(out, byte(f.kind), flags), f.name...)
	le.PutUint64(out[start:], xxhash.Sum64(out[start+8:])^salt^uint64(offset))
	return append(out, f.payload...)
}

// frameReader reads the frames in a stretch of a file.
type frameReader struct {
	file    io.ReaderAt
	salt    uint64
	at, end int64
	in      *bufio.Reader
	payload []byte
}

func newFrameReader(file io.ReaderAt, salt uint64) *frameReader {
	return &frameReader{file: file, salt: salt, in: bufio.NewReaderSize(nil, frameLength+maxName)}
}

func (r *frameReader) seek(at, end int64) {
	r.at, r.end = at, end
	r.in.Reset(io.NewSectionReader(r.file, at, end-at))
}

func (r *frameReader) skip(n int64) {
	if n > int64(r.in.Buffered()) {
		r.seek(r.at+n, r.end)
		return
	}
	r.in.Discard(int(n))
	r.at += n
}

// peek returns the next frame without its payload, or errDamaged if none starts here.
func (r *frameReader) peek() (f frame, err error) {
	raw, err := r.in.Peek(frameLength)
	if err != nil {
		return f, damagedIfShort(err)
	}
	f = frame{sum: le.Uint64(raw[8:]), previous: int64(le.Uint64(raw[16:])), length: int(le.Uint32(raw[24:])),
		format: int(le.Uint16(raw[30:])), kind: kind(raw[32]), first: raw[33]&1 != 0, last: raw[33]&2 != 0}
	if f.kind < checkpointKind || f.kind > catalogueKind || checkFormat(f.format) != nil || uint(f.length) > maxPayload {
		return f, errDamaged
	}
	if raw, err = r.in.Peek(frameLength + int(le.Uint16(raw[28:]))); err != nil {
		return f, damagedIfShort(err)
	}
	if le.Uint64(raw) != xxhash.Sum64(raw[8:])^r.salt^uint64(r.at) {
		return f, errDamaged
	}
	if f.name = string(raw[frameLength:]); r.at+f.size() > r.end {
		return f, errDamaged
	}
	return f, nil
}

// read passes the frame that peek gave, and fills in its payload, which is valid until the next read.
func (r *frameReader) read(f *frame) error {
	r.skip(f.size() - int64(f.length))
	r.payload = slices.Grow(r.payload[:0], f.length)[:f.length]
	if _, err := io.ReadFull(r.in, r.payload); err != nil {
		return damagedIfShort(err)
	}
	r.at += int64(f.length)
	if f.payload = r.payload; xxhash.Sum64(f.payload) != f.sum {
		return errDamaged
	}
	return nil
}

func damagedIfShort(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errDamaged
	}
	return err
}
