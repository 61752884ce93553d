package engine_test

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
)

func init() { modelSteps = append(modelSteps, (*model).updateWatched) }

func (s *modelStream) components() int {
	label := map[string]string{}
	for _, v := range s.vertices {
		label[v] = v
	}
	count := len(label)
	for _, c := range s.present() {
		if from, to := label[c.u], label[c.v]; from != to {
			count--
			for v := range label {
				if label[v] == from {
					label[v] = to
				}
			}
		}
	}
	return count
}

type watchRow struct {
	Position int
	Event    string
}

func (m *model) watchRows(quoted string) (rows []watchRow) {
	text, _ := os.ReadFile(strings.Trim(quoted, "'"))
	for line := range strings.Lines(string(text)) {
		var row watchRow
		if err := json.Unmarshal([]byte(line), &row); err != nil {
			m.fail("%q: %v", line, err)
		}
		rows = append(rows, row)
	}
	return rows
}

// updateWatched stores two watches for a few steps. One must tell of each position
// once, and the other's merges and splits must add up to the change in components.
func (m *model) updateWatched() {
	if m.rng.IntN(4) > 0 { // each delivery waits for the disk
		return
	}
	position := func() int {
		results, _ := m.db.Exec(m.t.Context(), "SHOW STREAMS")
		row := results[0].Rows[slices.IndexFunc(results[0].Rows, func(row []any) bool { return row[0] == "g" })]
		return int(row[2].(int64) + row[3].(int64))
	}
	each, merges := m.path(".jsonl", ""), m.path(".jsonl", "")
	m.try("CREATE WATCH each AS SELECT vertices FROM g EVERY 1 EDGES TO " + each)
	// Without the exact copy, a deletion may leave the components unknown.
	exact := (m.reserve == "" || m.reserve == "EXACT") && m.try("CREATE WATCH joins AS g.merges TO "+merges, "only windows")
	first, before := position(), m.g.clone()
	for range 3 {
		pick(m, (*model).updateG, (*model).updateG, (*model).deleteAll, (*model).failLoad, (*model).reopen)(m)
	}
	m.try("DROP WATCH each; DROP WATCH IF EXISTS joins")

	rows := m.watchRows(each)
	for i, row := range rows {
		if row.Position != first+1+i {
			m.fail("from position %d the watch gave %v", first, rows)
		}
	}
	if first+len(rows) != position() {
		m.fail("from position %d to %d the watch gave %v", first, position(), rows)
	}
	count := before.components() + len(m.g.vertices) - len(before.vertices)
	for _, row := range m.watchRows(merges) {
		count += map[string]int{"merge": -1, "split": 1}[row.Event]
	}
	if exact && count != m.g.components() {
		m.fail("the merges and splits %v leave %d components, not %d", m.watchRows(merges), count, m.g.components())
	}
}
