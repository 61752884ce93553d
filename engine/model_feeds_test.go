package engine_test

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/edgewise/edgewise/internal/sql/value"
)

func init() {
	modelSteps = append(modelSteps, (*model).resume, (*model).vacuum)
}

// resume has the rows of a new file taken by a LOAD or by a feed, and then resumes, which must take none again.
func (m *model) resume() {
	m.files++
	path := filepath.Join(m.folder, fmt.Sprint("rows", m.files, ".log"))
	log, err := os.OpenFile(path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	m.note("-- write "+path, err, nil)
	defer log.Close()
	rows := 1 + m.rng.IntN(4)
	for range rows {
		c := m.newCopy()
		m.g.insert(c)
		m.story = append(m.story, fmt.Sprint("-- ", c))
		fmt.Fprintf(log, "%s,%s,%v,%d\n", c.u, c.v, c.weight, c.second)
	}
	defer func() {
		if m.rng.IntN(2) == 0 {
			m.reopen()
		}
		m.try("LOAD " + value.Quote(path) + " INTO g (resume=true, columns='src,dst,weight,time')")
	}()
	if m.rng.IntN(2) == 0 {
		m.try("LOAD " + value.Quote(path) + " INTO g (resume=true, columns='src,dst,weight,time')")
		return
	}
	m.try("CREATE FEED f INTO g FROM " + value.Quote(path) + " (columns='src,dst,weight,time')")
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(time.Millisecond) {
		results, err := m.db.Exec(m.t.Context(), "SHOW FEEDS")
		if err != nil {
			m.fail("SHOW FEEDS: %v", err)
		} else if time.Now().After(deadline) {
			m.fail("the feed did not catch up: %v", results[0].Rows)
		}
		if results[0].Rows[0][3] == int64(rows) {
			break
		}
	}
	m.try("DROP FEED f")
}

func (m *model) vacuum() { m.try("VACUUM") }
