package text

import (
	"encoding/xml"
	"io"
	"strings"

	"github.com/edgewise/edgewise/internal/base/problem"
)

// The limits of a document that is read as a stream.
const (
	MaxDepth = 256
	MaxToken = 16 << 20
)

var (
	ErrDeep      = problem.New("the nesting is deeper than the limit of %d levels", MaxDepth)
	ErrLongToken = problem.New("a single tag, string or value is longer than the limit of %d MiB", MaxToken>>20)
	ErrEnds      = problem.Try(problem.New("the file ends in the middle of the document"), "it may be truncated, so download or copy it again")
)

// Rationed is a reader that fails when more than MaxToken bytes are read between two calls of Renew.
type Rationed struct {
	In   io.Reader
	used int
}

func (r *Rationed) Renew() { r.used = 0 }

func (r *Rationed) Read(p []byte) (int, error) {
	if r.used > MaxToken {
		return 0, ErrLongToken
	}
	n, err := r.In.Read(p[:min(len(p), SampleSize)])
	r.used += n
	return n, err
}

// XML reads the tags of a document that is in UTF-8 by now. It fetches nothing, and expands no entity that a document declares.
type XML struct {
	decoder *xml.Decoder
	in      Rationed
	Path    []string // the names of the open elements
	closed  bool     // the last of them has just ended
	Text    []byte   // what came since the last tag that opened
}

func NewXML(in io.Reader) *XML {
	x := &XML{in: Rationed{In: in}}
	x.decoder = xml.NewDecoder(&x.in)
	x.decoder.CharsetReader = func(_ string, in io.Reader) (io.Reader, error) { return in, nil }
	return x
}

// Tag is the start or the end of an element.
type Tag struct {
	Name       string
	Opens      bool
	attributes []xml.Attr
}

// Get returns an attribute, whatever its name space, or "".
func (t Tag) Get(name string) string {
	for _, attribute := range t.attributes {
		if attribute.Name.Local == name && attribute.Name.Space != "xmlns" {
			return attribute.Value
		}
	}
	return ""
}

// Line is where the last tag ended.
func (x *XML) Line() int64 {
	line, _ := x.decoder.InputPos()
	return int64(line)
}

// Parent is the name of the element around the last tag's.
func (x *XML) Parent() string {
	if len(x.Path) < 2 {
		return ""
	}
	return x.Path[len(x.Path)-2]
}

// Next returns io.EOF after the last tag.
func (x *XML) Next() (Tag, error) {
	if x.closed {
		x.Path, x.closed = x.Path[:len(x.Path)-1], false
	}
	for {
		x.in.Renew()
		token, err := x.decoder.Token()
		if syntax, ok := err.(*xml.SyntaxError); ok {
			return Tag{}, xmlError(syntax.Msg)
		} else if err != nil {
			return Tag{}, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if x.Path, x.Text = append(x.Path, token.Name.Local), x.Text[:0]; len(x.Path) > MaxDepth {
				return Tag{}, ErrDeep
			}
			return Tag{token.Name.Local, true, token.Attr}, nil
		case xml.EndElement:
			x.closed = true
			return Tag{Name: token.Name.Local}, nil
		case xml.CharData:
			if x.Text = append(x.Text, token...); len(x.Text) > MaxToken {
				return Tag{}, ErrLongToken
			}
		}
	}
}

// Each calls visit for the tags that are left.
func (x *XML) Each(visit func(Tag) error) error {
	for {
		tag, err := x.Next()
		if err == io.EOF {
			return nil
		}
		if err == nil {
			err = visit(tag)
		}
		if err != nil {
			return err
		}
	}
}

func xmlError(cause string) error {
	err := problem.New("this is not valid XML: %s", Shown(cause))
	switch {
	case strings.HasPrefix(cause, "unexpected EOF"):
		return ErrEnds
	case strings.Contains(cause, "entity"):
		err.Remedy = "write the text itself, since entities that a document declares are not expanded"
	case strings.Contains(cause, "UTF-8"):
		err.Remedy = "give the file's encoding, as in encoding='cp1252'"
	}
	return err
}
