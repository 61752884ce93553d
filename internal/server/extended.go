package server

import (
	"slices"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/edgewise/edgewise/internal/sql/lexer"
)

// What one connection may keep.
const (
	maxStatements = 10_000
	maxPortals    = 64
	maxHeld       = 2 * maxMessage // bytes of their text and parameters
	maxParams     = 65_535
)

var (
	errTooMuchKept = fail("54000", "this connection keeps too many prepared statements or open results").try("close some")
	errFormats     = fail("08P01", "the format codes do not fit the statement")
)

func (c *conn) parse(m *pgproto3.Parse) error {
	if m.Name == "" {
		c.dropStatement("")
	}
	count := max(lexer.Parameters(m.Query), len(m.ParameterOIDs))
	switch {
	case c.statements[m.Name] != nil:
		return fail("42P05", "prepared statement %.64q already exists", m.Name)
	case count > maxParams:
		return fail("54000", "a statement can have at most %d parameters", maxParams)
	case len(c.statements) >= maxStatements || c.held+len(m.Name)+len(m.Query)+4*count > maxHeld:
		return errTooMuchKept
	}
	// A type that the client left open is reported as open, so that it may send a number or a name alike.
	paramTypes := make([]uint32, count)
	copy(paramTypes, m.ParameterOIDs)
	s, err := c.compile(m.Query, paramTypes)
	if err != nil {
		return err
	}
	c.statements[m.Name] = s
	c.held += len(m.Name) + len(s.text) + 4*count
	c.send(&pgproto3.ParseComplete{})
	return nil
}

func (c *conn) dropStatement(name string) {
	if s := c.statements[name]; s != nil {
		c.held -= len(name) + len(s.text) + 4*len(s.paramTypes)
		delete(c.statements, name)
	}
}

func (c *conn) bind(m *pgproto3.Bind) error {
	if m.DestinationPortal == "" {
		c.dropPortal("")
	}
	s := c.statements[m.PreparedStatement]
	switch {
	case s == nil:
		return noStatement(m.PreparedStatement)
	case c.portals[m.DestinationPortal] != nil:
		return fail("42P03", "portal %.64q already exists", m.DestinationPortal)
	case len(m.Parameters) != len(s.paramTypes):
		return fail("08P01", "the statement has %d parameters, but %d were given", len(s.paramTypes), len(m.Parameters))
	case !validFormats(m.ParameterFormatCodes, len(m.Parameters)):
		return errFormats
	}
	params, size := make([]any, len(m.Parameters)), len(m.DestinationPortal)
	if m.DestinationPortal != "" {
		size += len(s.text) // it may outlive the statement's name
	}
	for i, data := range m.Parameters {
		var err error
		if params[i], err = decode(data, s.paramTypes[i], isBinary(m.ParameterFormatCodes, i)); err != nil {
			return fail("22P02", "parameter $%d: %v", i+1, err)
		}
		size += len(data)
	}
	bound := s.parsed
	if len(params) > 0 && bound != nil {
		var err error
		if bound, err = s.parse(params); err != nil {
			return explain(err, "22023", s.text)
		}
	}
	if err := c.findColumns(s, bound); err != nil {
		return err
	}
	if s.columns != nil && !validFormats(m.ResultFormatCodes, len(s.columns)) {
		return errFormats
	}
	p := c.newPortal(s)
	p.bound, p.formats, p.size = bound, m.ResultFormatCodes, size
	if err := c.keep(m.DestinationPortal, p); err != nil {
		return err
	}
	c.send(&pgproto3.BindComplete{})
	return nil
}

func (c *conn) keep(name string, p *portal) error {
	if len(c.portals) >= maxPortals || c.held+p.size > maxHeld {
		return errTooMuchKept
	}
	c.portals[name] = p
	c.held += p.size
	return nil
}

func validFormats(codes []int16, count int) bool {
	return (len(codes) <= 1 || len(codes) == count) && !slices.ContainsFunc(codes, func(code int16) bool { return code != 0 && code != 1 })
}

// isBinary reads a list of format codes, in which one code stands for all.
func isBinary(codes []int16, i int) bool { return len(codes) > 0 && codes[min(i, len(codes)-1)] == 1 }

func noStatement(name string) error {
	return fail("26000", "prepared statement %.64q does not exist", name)
}

func noPortal(name string) error { return fail("34000", "portal %.64q does not exist", name) }

func (c *conn) describe(m *pgproto3.Describe) error {
	s, formats := c.statements[m.Name], []int16(nil)
	switch p := c.portals[m.Name]; {
	case m.ObjectType == 'P' && p == nil:
		return noPortal(m.Name)
	case m.ObjectType == 'P':
		s, formats = p.statement, p.formats
	case m.ObjectType != 'S':
		return violation("there is nothing of type %q to describe", m.ObjectType)
	case s == nil:
		return noStatement(m.Name)
	default:
		if err := c.findColumns(s, s.parsed); err != nil {
			if s = copyTarget(s.text); s == nil {
				return err
			}
		}
		c.send(&pgproto3.ParameterDescription{ParameterOIDs: s.paramTypes})
	}
	if s.columns == nil {
		c.send(&pgproto3.NoData{})
	} else {
		c.send(rowDescription(s.columns, formats))
	}
	return nil
}

func (c *conn) execute(m *pgproto3.Execute) error {
	name, p := m.Portal, c.portals[m.Portal]
	if p == nil {
		return noPortal(name)
	}
	err := p.run(int64(int32(m.MaxRows)))
	if err != nil {
		c.dropPortal(name)
	}
	return err
}

func (c *conn) close(m *pgproto3.Close) error {
	if m.ObjectType == 'S' {
		c.dropStatement(m.Name)
	} else {
		c.dropPortal(m.Name)
	}
	c.send(&pgproto3.CloseComplete{})
	return nil
}

func (c *conn) dropPortal(name string) {
	if p := c.portals[name]; p != nil {
		delete(c.portals, name)
		c.held -= p.size
		p.close()
	}
}

func (c *conn) closePortals(heldToo bool) {
	for name, p := range c.portals {
		if heldToo || !p.held {
			c.dropPortal(name)
		}
	}
}
