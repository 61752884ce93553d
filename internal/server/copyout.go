package server

import (
	"bytes"
	"slices"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/link"
)

func (f *copyFormat) codes(columns int) (overall byte, each []uint16) {
	if f.binary {
		overall = 1
	}
	return overall, slices.Repeat([]uint16{uint16(overall)}, columns)
}

func (f *copyFormat) copyOut(p *portal) error {
	c := p.conn
	columns, err := c.session.Describe(p.ctx, link.Call{Statement: p.bound})
	if err != nil {
		return explain(err, ruleError, p.text)
	}
	if len(columns) > maxColumns {
		return errTooWide
	}
	overall, each := f.codes(len(columns))
	c.send(&pgproto3.CopyOutResponse{OverallFormat: overall, ColumnFormatCodes: each})
	row := func(cells []any) (err error) {
		start := len(c.out)
		if c.out = append(c.out, 'd', 0, 0, 0, 0); f.binary {
			c.out, err = appendCells(c.out, cells, columns, []int16{1})
		} else {
			c.out = f.appendLine(c.out, cells)
		}
		if c.out, err = endMessage(c.out, start, err); err == nil && len(c.out) >= sendSize {
			err = c.flush()
		}
		return err
	}
	if f.binary {
		c.send(&pgproto3.CopyData{Data: []byte(binarySignature + "\x00\x00\x00\x00\x00\x00\x00\x00")})
	} else if f.header {
		names := make([]any, len(columns))
		for i, column := range columns {
			names[i] = column.Name
		}
		if err := row(names); err != nil {
			return err
		}
	}
	counted := func(cells []any) error { p.count++; return row(cells) }
	if err := p.call(p.bound, &engine.Session{OnResult: p.page(columns, counted)}); err != nil {
		return err
	}
	if f.binary {
		c.send(&pgproto3.CopyData{Data: []byte{0xff, 0xff}})
	}
	c.send(&pgproto3.CopyDone{})
	return nil
}

func (f *copyFormat) appendLine(out []byte, cells []any) []byte {
	var scratch [64]byte
	for i, cell := range cells {
		if i > 0 {
			out = append(out, f.delimiter)
		}
		switch text := appendText(scratch[:0], cell); {
		case cell == nil:
			out = append(out, f.null...)
		case !f.csv:
			out = f.appendEscaped(out, text)
		case f.quoteAll || f.needsQuotes(text):
			out = appendQuoted(out, text, f.quote, f.escape)
		default:
			out = append(out, text...)
		}
	}
	return append(out, '\n')
}

func (f *copyFormat) needsQuotes(text []byte) bool {
	return string(text) == f.null || string(text) == endOfData ||
		slices.ContainsFunc(text, func(b byte) bool { return b == f.delimiter || b == f.quote || b == '\n' || b == '\r' })
}

func appendQuoted(out, text []byte, quote, escape byte) []byte {
	out = append(out, quote)
	for _, b := range text {
		if b == quote || b == escape {
			out = append(out, escape)
		}
		out = append(out, b)
	}
	return append(out, quote)
}

// The control codes that the text format writes as a backslash and a letter.
var controlCodes, controlLetters = []byte("\b\f\n\r\t\v"), []byte("bfnrtv")

func (f *copyFormat) appendEscaped(out, text []byte) []byte {
	for _, b := range text {
		if '\b' <= b && b <= '\r' {
			out = append(out, '\\', controlLetters[bytes.IndexByte(controlCodes, b)])
		} else if b == '\\' || b == f.delimiter {
			out = append(out, '\\', b)
		} else {
			out = append(out, b)
		}
	}
	return out
}
