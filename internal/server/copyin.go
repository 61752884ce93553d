package server

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// copyIn takes all of the client's rows before it has them loaded, so that a slow client holds up no one.
func (f *copyFormat) copyIn(p *portal, stream ast.Name, columns []string) error {
	c := p.conn
	load := &ast.Load{Stream: stream, File: ast.File{Stdin: true, Pos: -1}, Options: f.load}
	if _, err := c.session.Describe(p.ctx, p.request(load)); err != nil {
		return explain(err, ruleError, p.text)
	}
	spool, err := os.CreateTemp("", "edgewise-copy-")
	if err != nil {
		return cannotSpool(err)
	}
	os.Remove(spool.Name()) // where this works, a crash leaves nothing behind
	defer os.Remove(spool.Name())
	defer spool.Close()

	overall, each := f.codes(max(len(columns), 2))
	c.send(&pgproto3.CopyInResponse{OverallFormat: overall, ColumnFormatCodes: each})
	if err := c.flush(); err != nil {
		return err
	}
	in := &copyData{ctx: p.ctx, conn: c}
	rows := &rowReader{copyFormat: f, in: bufio.NewReaderSize(in, sendSize), columns: columns}
	count, err := rows.writeCSV(spool)
	if err == nil {
		_, err = io.Copy(io.Discard, in) // what follows the end marker
	}
	if err != nil || count == 0 {
		return err
	}
	if _, err := spool.Seek(0, io.SeekStart); err != nil {
		return cannotSpool(err)
	}
	load.Options = f.loadOptions(columns, rows.width)
	p.count = count
	return p.call(load, &engine.Session{Stdin: spool, OnMessage: func(m engine.Message) {
		// The tag has the count, so the status is news only if some rows were not plain insertions.
		if _, outcome, _ := strings.Cut(m.Text, "): "); m.Level != engine.Status || strings.Contains(outcome, ", ") {
			p.tell(max(m.Level, engine.Notice), m.Text)
		}
	}})
}

func cannotSpool(err error) error {
	return fail("53100", "cannot keep the rows of a COPY: %v", err).try("make room in the server's TMPDIR")
}

// loadOptions describes the spooled rows. A header names the columns unless the statement does.
func (f *copyFormat) loadOptions(columns []string, width int) []ast.Option {
	options := slices.Clone(f.load)
	add := func(name string, given any) { options = append(options, ast.Option{Name: name, Value: given, Pos: -1}) }
	add("format", "csv")
	add("delimiter", ",")
	add("header", f.header)
	placed := slices.ContainsFunc(f.load, func(o ast.Option) bool { return o.Name == "columns" || o.Name == "id" || role(o.Name) >= 0 })
	if columns == nil && !placed && !f.header {
		for _, column := range roles[:min(max(width, 2), len(roles))] {
			columns = append(columns, column.Name)
		}
	}
	if columns != nil {
		add("columns", strings.Join(columns, ","))
	}
	return options
}

// copyData reads the bytes of a client's CopyData messages.
type copyData struct {
	ctx  context.Context
	conn *conn
	rest []byte
	err  error
}

func (d *copyData) Read(into []byte) (int, error) {
	for len(d.rest) == 0 && d.err == nil {
		message, err := d.conn.backend.Receive()
		switch m := message.(type) {
		case nil:
			if d.err = readFailure(err); errors.Is(err, os.ErrDeadlineExceeded) && d.ctx.Err() != nil {
				d.err = context.Cause(d.ctx)
			}
		case *pgproto3.CopyData:
			d.rest = m.Data
		case *pgproto3.CopyDone:
			d.err = io.EOF
		case *pgproto3.CopyFail:
			d.err = fail("57014", "the client ended the COPY: %.200s", m.Message)
		case *pgproto3.Flush, *pgproto3.Sync: // sent before the client knew that this was a COPY
		case *pgproto3.Terminate:
			d.err = errGone
		default:
			d.err = violation("unexpected message %T during COPY", message)
		}
	}
	if len(d.rest) == 0 {
		return 0, d.err
	}
	n := copy(into, d.rest)
	d.rest = d.rest[n:]
	return n, nil
}

// writeCSV writes the rows as the one dialect that LOAD is then told to expect, and counts them.
func (r *rowReader) writeCSV(spool io.Writer) (count int64, err error) {
	var out []byte
	for first := true; err == nil; first = false {
		if err = r.next(); err == nil {
			out = r.appendCSV(out)
			if count++; first && r.header {
				count--
			}
		}
		if len(out) >= sendSize || err == io.EOF {
			if _, err := spool.Write(out); err != nil {
				return 0, cannotSpool(err)
			}
			out = out[:0]
		}
	}
	if err == io.EOF {
		err = nil
	}
	return count, err
}

// appendCSV quotes any field that LOAD might otherwise trim, or take for a comment, an op or an empty one.
func (r *rowReader) appendCSV(out []byte) []byte {
	start := 0
	for i, end := range r.ends {
		if i > 0 {
			out = append(out, ',')
		}
		field := r.fields[start:end]
		odd := func(b byte) bool { return b-'0' > 9 && (b|0x20)-'a' > 25 && b != '.' && b != '-' }
		if start = end; !slices.ContainsFunc(field, odd) && string(field) != "-" {
			out = append(out, field...)
			continue
		}
		// LOAD takes one ' off before these, as COPY to a file puts one there.
		if bare := strings.TrimLeft(string(field), "'"); field[0] == '\'' && bare != "" && strings.ContainsAny(bare[:1], "=+-@\t\r") {
			field = append([]byte{'\''}, field...)
		}
		out = appendQuoted(out, field, '"', '"')
	}
	return append(out, '\n')
}

// binaryField spells field number i of a row in the binary format.
func (r *rowReader) binaryField(i int, data []byte) (string, error) {
	if r.columns != nil && i < len(r.columns) {
		i = role(r.columns[i])
	}
	kind := value.TextType
	if 0 <= i && i < len(roles) {
		kind = roles[i].Type
	}
	cell, err := decode(data, wireTypes[kind].oid, true)
	return value.Text(cell), err
}
