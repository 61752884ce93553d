package server

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strconv"
)

// endOfData is a line that ends the rows of a COPY.
const endOfData = `\.`

// rowReader reads the rows of a COPY, in any of its formats.
type rowReader struct {
	*copyFormat
	in      *bufio.Reader
	columns []string // as the statement lists them
	line    []byte
	number  int64 // of the row
	width   int   // of the first row

	fields []byte // of the row, end to end; NULL is empty
	ends   []int
}

// next reads a row, or returns io.EOF.
func (r *rowReader) next() (err error) {
	r.fields, r.ends = r.fields[:0], r.ends[:0]
	switch r.number++; {
	case r.binary:
		err = r.readBinary()
	case r.csv:
		err = r.readCSV()
	default:
		err = r.readText()
	}
	if r.width == 0 {
		r.width = len(r.ends)
	}
	if err == nil && r.columns != nil && len(r.ends) > len(r.columns) {
		return r.bad("it has more fields than the statement lists")
	}
	return err
}

func (r *rowReader) bad(cause string) error {
	return fail("22P04", "row %d of the COPY: %s", r.number, cause)
}

// readLine returns a line, and the same without its ending.
func (r *rowReader) readLine() (line, bare []byte, err error) {
	for r.line, err = r.line[:0], bufio.ErrBufferFull; err == bufio.ErrBufferFull; {
		line, err = r.in.ReadSlice('\n')
		if r.line = append(r.line, line...); len(r.fields)+len(r.line) > maxMessage {
			return nil, nil, r.bad("it is too long")
		}
	}
	if err == io.EOF && len(r.line) > 0 {
		err = nil
	}
	return r.line, bytes.TrimSuffix(bytes.TrimSuffix(r.line, []byte("\n")), []byte("\r")), err
}

// endField ends a field, and empties it if it was written as NULL.
func (r *rowReader) endField(written []byte) error {
	if len(r.ends) == maxColumns {
		return r.bad("it has too many fields")
	}
	if len(written) > 0 && string(written) == r.null {
		if r.fields = r.fields[:0]; len(r.ends) > 0 {
			r.fields = r.fields[:r.ends[len(r.ends)-1]]
		}
	}
	r.ends = append(r.ends, len(r.fields))
	return nil
}

func (r *rowReader) readText() error {
	_, line, err := r.readLine()
	if err == nil && string(line) == endOfData {
		return io.EOF
	}
	for start, i := 0, 0; i <= len(line) && err == nil; i++ {
		if i == len(line) || line[i] == r.delimiter {
			r.fields = unescape(r.fields, line[start:i])
			err, start = r.endField(line[start:i]), i+1
		} else if line[i] == '\\' && i+1 < len(line) {
			i++
		}
	}
	return err
}

// unescape appends text with its backslash sequences undone.
func unescape(out, text []byte) []byte {
	for {
		plain, rest, _ := bytes.Cut(text, []byte{'\\'})
		if out = append(out, plain...); len(rest) == 0 {
			return out
		}
		b, used := rest[0], 1
		if i := bytes.IndexByte(controlLetters, b); i >= 0 {
			b = controlCodes[i]
		}
		base, from := 8, 0
		if rest[0] == 'x' {
			base, from = 16, 1
		}
		for end := from + 1; end <= min(3, len(rest)) && (from == 1 || rest[0]-'0' < 8); end++ {
			if code, err := strconv.ParseUint(string(rest[from:end]), base, 16); err == nil {
				b, used = byte(code), end
			}
		}
		out, text = append(out, b), rest[used:]
	}
}

func (r *rowReader) readCSV() error {
	line, bare, err := r.readLine()
	if err == nil && string(bare) == endOfData {
		return io.EOF
	}
	if r.number == 1 {
		const byteOrderMark = "\uFEFF"
		line, bare = bytes.TrimPrefix(line, []byte(byteOrderMark)), bytes.TrimPrefix(bare, []byte(byteOrderMark))
	}
	start, quoted := 0, false
	for i := 0; err == nil; i++ {
		switch {
		case quoted && i == len(line):
			if line, bare, err = r.readLine(); err == io.EOF {
				return r.bad("its quotes are not closed")
			}
			start, i = 0, -1
		case !quoted && i >= len(bare):
			return r.endField(line[start:i])
		case !quoted && line[i] == r.delimiter:
			err, start = r.endField(line[start:i]), i+1
		case quoted && line[i] == r.escape && i+1 < len(line) && (line[i+1] == r.quote || line[i+1] == r.escape):
			i++
			r.fields = append(r.fields, line[i])
		case line[i] == r.quote:
			quoted = !quoted
		default:
			r.fields = append(r.fields, line[i])
		}
	}
	return err
}

// take returns the next size bytes, which are valid until the next call. Its buffer grows only as they come.
func (r *rowReader) take(size int) ([]byte, error) {
	if size < 0 || len(r.fields)+size > maxMessage {
		return nil, r.bad("a length is out of range")
	}
	for r.line = r.line[:0]; len(r.line) < size; {
		part, err := r.in.Peek(min(size-len(r.line), r.in.Size()))
		if errors.Is(err, io.EOF) {
			return nil, r.bad("it is cut short")
		} else if err != nil {
			return nil, err
		}
		r.line = append(r.line, part...)
		r.in.Discard(len(part))
	}
	return r.line, nil
}

func (r *rowReader) readBinary() error {
	if r.number == 1 {
		header, err := r.take(len(binarySignature) + 8)
		if err == nil && !bytes.HasPrefix(header, []byte(binarySignature+"\x00\x00")) {
			err = r.bad("it is not in the binary format")
		} else if err == nil {
			_, err = r.take(int(int32(order.Uint32(header[len(header)-4:]))))
		}
		if err != nil {
			return err
		}
	}
	if _, err := r.in.Peek(1); err != nil {
		return err // some clients leave out the trailer
	}
	data, err := r.take(2)
	if err != nil {
		return err
	}
	count := int(int16(order.Uint16(data)))
	if count == -1 {
		return io.EOF
	}
	for i := 0; i < count && err == nil; i++ {
		if data, err = r.take(4); err != nil {
			return err
		}
		if size := int(int32(order.Uint32(data))); size != -1 {
			if data, err = r.take(size); err != nil {
				return err
			}
			text, err := r.binaryField(i, data)
			if err != nil {
				return r.bad(err.Error())
			}
			r.fields = append(r.fields, text...)
		}
		err = r.endField(nil)
	}
	return err
}
