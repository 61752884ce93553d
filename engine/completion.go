package engine

import (
	"bytes"
	"context"
	"slices"
	"time"

	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/summary/names"
)

func (l linked) Vertices(stream, prefix string, most int) (found []string) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second) // a key must not wait for a long statement
	defer cancel()
	var dict *names.Dict
	l.db.locked(ctx, &l.db.own, nil, func(r *run) error {
		if e := r.lookup(ast.Name{Text: stream}); e != nil {
			dict = e.Names().Snapshot()
		}
		return nil
	})
	if dict == nil {
		return nil
	}
	var name, least, greatest []byte
	for id := range uint32(dict.Len()) {
		if name = dict.AppendName(name[:0], id); !bytes.HasPrefix(name, []byte(prefix)) {
			continue
		}
		if len(found) < most {
			found = append(found, string(name))
		} else if least == nil || bytes.Compare(name, least) < 0 {
			least = append(least[:0], name...)
		}
		if bytes.Compare(name, greatest) > 0 {
			greatest = append(greatest[:0], name...)
		}
	}
	if least != nil {
		found = append(found, string(least), string(greatest))
	}
	slices.Sort(found)
	return slices.Compact(found)
}
