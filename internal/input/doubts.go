package input

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/edgewise/edgewise/internal/input/columns"
	"github.com/edgewise/edgewise/internal/input/options"
	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// Some doubts can be raised only when the files have been read.

var (
	missingMarks = strings.Fields(`NA N/A n/a #N/A <NA> NaN nan NAN NaT NULL null Null (null) None NONE undefined (blank) (empty)`)
	// A key has no reason to be any of these either.
	missingKeys = slices.Concat(missingMarks, strings.Fields(`none na nil unknown Unknown UNKNOWN - -- ? 0 -1`))
)

// MissingMarks lists the names in dict, from the id first on, that often stand for an empty field.
func MissingMarks(dict *names.Dict, first int) (found []string) {
	for _, mark := range missingMarks {
		if id, ok := dict.Lookup(mark); ok && int(id) >= first {
			found = append(found, mark)
		}
	}
	return found
}

func (l *load) isNew(name string) bool {
	id, ok := l.Names.Lookup(name)
	return ok && int(id) >= l.oldNames
}

func (l *load) doubtNames() {
	o := &l.Options
	if l.Names.Len() == l.oldNames {
		return
	}
	var found []string
	look := func(prefix string, marks []string) {
		for _, mark := range marks {
			if !o.KeepsNulls() && !slices.Contains(found, mark) && l.isNew(prefix+mark) {
				found = append(found, mark)
			}
		}
	}
	look(o.Prefix[0], missingMarks)
	look(o.Prefix[1], missingMarks)
	for _, key := range o.Keys {
		look(key.Prefix, missingKeys)
	}
	if found != nil {
		remedy := "null=" + value.Quote(strings.Join(slices.Concat(o.Nulls, found), ","))
		if !o.Records && !o.LoneEnds {
			remedy += " and on_empty='vertex'"
		}
		l.report.warn("", fmt.Sprintf("%s was read as the name of a vertex, and joins all the rows that have it; give %s if it means an empty field, or null=''",
			text.Listed(found), remedy))
	}
	if l.numericIDs {
		l.doubtRoundNumbers()
	}
}

// doubtRoundNumbers looks for R's way of writing 100000, which the first rows seldom show.
func (l *load) doubtRoundNumbers() {
	name := []byte(l.Options.Prefix[0] + "1e+00")
	tail := name[len(name)-len("1e+00"):]
	for power := byte(5); power <= 12; power++ {
		for digit := byte('1'); digit <= '9'; digit++ {
			if tail[0], tail[3], tail[4] = digit, '0'+power/10, '0'+power%10; l.isNew(text.View(name)) {
				l.report.warn("", fmt.Sprintf(columns.FloatedIDs, tail))
				return
			}
		}
	}
}

// timeRange watches the times that go into a time window.
type timeRange struct {
	timed, untimed         int64 // insertions
	oldest, second, newest int64
	afterNewest            bool // an older insertion came after the newest
}

func (t *timeRange) observe(b *update.Batch) {
	for i := range b.Len() {
		switch at := b.Time(i); {
		case b.Op(i) != update.Insert:
			continue
		case at == update.NoTime:
			t.untimed++
			continue
		case t.timed == 0:
			t.oldest, t.second, t.newest = at, update.NoTime, at
		case at > t.newest:
			t.second, t.newest, t.afterNewest = t.newest, at, false
		case at < t.newest:
			t.oldest, t.second, t.afterNewest = min(t.oldest, at), max(t.second, at), true
		}
		t.timed++
	}
}

func (t *timeRange) doubt(o *options.Options, r *Report, live bool) {
	if t.timed == 0 && t.untimed > 0 && !o.Unwanted[role.Time] && !live {
		r.warn("", "the rows have no times, so all of them entered the time window now; time='...' or columns='src,dst,time' reads a column of times, and time='' says that there is none")
	}
	tomorrow := time.Now().Add(24 * time.Hour).UnixMicro()
	inFuture := t.timed > 0 && t.newest > tomorrow && (t.oldest <= tomorrow || t.timed == 1) && t.newest-time.Now().UnixMicro() > o.Window
	standsApart := t.timed > 2 && t.afterNewest && t.newest-t.second > max(o.Window, 100*(t.second-t.oldest))
	if inFuture || standsApart {
		at := value.Text(time.UnixMicro(t.newest))
		r.warn("", fmt.Sprintf("the time %s is far ahead of the others, and the window now ends there; if it is a mistake, load again with WHERE time < '%s'",
			at, value.Text(time.UnixMicro(min(t.newest, tomorrow)).Truncate(time.Second))))
	}
}
