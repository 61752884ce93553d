package engine_test

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/edgewise/edgewise/engine"
	"github.com/edgewise/edgewise/internal/sql/value"
)

// modelSteps each change g, and the model with it. One that is listed twice runs twice as often.
var modelSteps = []func(*model){
	(*model).updateG, (*model).updateG, (*model).updateG, (*model).updateG, (*model).updateG, (*model).updateG,
	(*model).deleteAll, (*model).alter, (*model).mergeShard, (*model).mergeShard, (*model).mergePartialShard, (*model).restore, (*model).reopen, (*model).failLoad,
}

// refusedWeight is how a sketch of weights turns down a deletion that names none.
const refusedWeight = "cannot look up the weight"

// newCopy draws an insertion. Some are late, and some are self-loops.
func (m *model) newCopy() modelCopy {
	m.clock += m.rng.IntN(3)
	return modelCopy{u: pick(m, m.names...), v: pick(m, m.names...), weight: float64(1 + m.rng.IntN(m.heaviest)), second: m.clock - pick(m, 0, 0, 0, 3, 8, 40)}
}

// modelUpdate is an insertion, or with deleted a deletion.
type modelUpdate struct {
	modelCopy
	named bool // the deletion names its weight
}

func (u modelUpdate) sql() string {
	text := "(" + value.Quote(u.u) + ", " + value.Quote(u.v)
	switch {
	case !u.deleted:
		return fmt.Sprintf("%s, %v) AT %d", text, u.weight, u.second)
	case u.named:
		return fmt.Sprintf("%s, %v)", text, u.weight)
	}
	return text + ")"
}

// load spells a LOAD of the updates.
func (m *model) load(stream string, updates []modelUpdate, options string) string {
	text := "op,src,dst,weight,time\n"
	for _, u := range updates {
		op, weight := "+", fmt.Sprint(u.weight)
		if u.deleted {
			op = "-"
			if !u.named {
				weight = ""
			}
		}
		text += fmt.Sprintf("%s,%s,%s,%s,%d\n", op, u.u, u.v, weight, u.second)
	}
	return "LOAD " + m.path(".csv", text) + " INTO " + stream + " (op='op', src='src', dst='dst', weight='weight', time='time'" + options + ")"
}

func (m *model) updateG() { m.update(m.g) }

// update sends a few updates in one statement, by SQL, a file or the Go API. Each deletion has a
// copy to take, since guarantees assume that, and they cluster on few edges.
func (m *model) update(s *modelStream) {
	way, next := pick(m, "INSERT", "INSERT", "DELETE", "LOAD", "Apply"), s.clone()
	var updates []modelUpdate
	for range 1 + m.rng.IntN(6) {
		u, present := modelUpdate{m.newCopy(), m.rng.IntN(2) == 0}, next.present()
		if len(updates) > 0 && m.rng.IntN(2) == 0 {
			last := updates[len(updates)-1]
			u.u, u.v = last.v, last.u
			present = slices.DeleteFunc(present, func(c modelCopy) bool { return !c.joins(u.u, u.v) })
		}
		switch deletes := way == "DELETE" || way != "INSERT" && m.rng.IntN(3) == 0; {
		case !deletes:
			next.insert(u.modelCopy)
		case len(present) == 0:
			continue
		default:
			u.modelCopy = pick(m, present...)
			u.deleted = next.remove(u.modelCopy, u.named)
		}
		updates = append(updates, u)
	}
	if len(updates) > 0 && m.send(way, s.name, updates) {
		*s = *next
	}
}

func (m *model) send(way, stream string, updates []modelUpdate) bool {
	var edges []string
	var list []engine.Update
	for _, u := range updates {
		sent := engine.Update{Src: u.u, Dst: u.v, Delete: u.deleted}
		if sent.Weighted = !u.deleted || u.named; sent.Weighted {
			sent.Weight = u.weight
		}
		if !u.deleted {
			sent.Time = time.Unix(int64(u.second), 0)
		}
		edges, list = append(edges, u.sql()), append(list, sent)
	}
	switch way {
	case "INSERT":
		return m.try("INSERT EDGE " + strings.Join(edges, ", ") + " INTO " + stream)
	case "DELETE":
		return m.try("DELETE EDGE "+strings.Join(edges, ", ")+" FROM "+stream, refusedWeight)
	case "LOAD":
		return m.try(m.load(stream, updates, ""), refusedWeight)
	}
	return m.note("-- Apply to "+stream+": "+strings.Join(edges, ", "), m.db.Apply(m.t.Context(), stream, list), []string{refusedWeight})
}

func (m *model) deleteAll() {
	// Where only a window counts the copies, DELETE ALL leaves those that have left it.
	if present := m.g.present(); len(present) > 0 && !m.onlyWindows() {
		u := modelUpdate{pick(m, present...), m.rng.IntN(2) == 0}
		if u.deleted = true; m.try("DELETE ALL EDGE "+u.sql()+" FROM g", "does not know how many", refusedWeight) {
			for m.g.remove(u.modelCopy, u.named) {
			}
		}
	}
}

// onlyWindows reports whether g is about its window alone.
func (m *model) onlyWindows() bool {
	return len(m.declared) > 0 && m.reserve != "EXACT" && !slices.ContainsFunc(m.declared, func(s string) bool { return !isWindow(s) })
}

func (m *model) alter() {
	added := pick(m, slices.Concat(modelSummaries, modelWindows)...)
	switch {
	case len(m.declared) == 0:
	case m.rng.IntN(3) > 0:
		if !(isWindow(added) && slices.ContainsFunc(m.declared, isWindow)) &&
			m.try("ALTER STREAM g ADD "+added, "already has", "no exact copy", "no longer knows the order") {
			m.declared = append(m.declared, added)
		}
	case m.rng.IntN(2) == 0:
		if m.try("ALTER STREAM g ADD EXACT(edges=0)", "no exact copy") {
			m.reserve = "EXACT(edges=0)"
		}
	case len(m.declared) > 1:
		if at := m.rng.IntN(len(m.declared)); m.try("ALTER STREAM g DROP "+m.declared[at], "has both") {
			m.declared = slices.Delete(m.declared, at, at+1)
		}
	}
}

// merge merges h into g, from memory or from a file, and drops it.
func (m *model) merge() bool {
	from := "h"
	if m.rng.IntN(2) == 0 {
		from = m.path(".stream", "")
		m.try("SAVE h TO " + from)
	}
	defer m.try("DROP STREAM h")
	return m.try("MERGE "+from+" INTO g", "cannot be merged", "partial shard")
}

// mergeShard builds another stream over the same stretch of time, whose insertions count as the later ones.
func (m *model) mergeShard() {
	m.try("CREATE STREAM h" + m.with())
	h := &modelStream{name: "h"}
	m.clock -= m.rng.IntN(20)
	for range 1 + m.rng.IntN(5) {
		m.update(h)
	}
	if m.merge() {
		for _, v := range h.vertices {
			m.g.addVertex(v)
		}
		m.g.copies = append(m.g.copies, h.copies...)
	}
}

// mergePartialShard merges a shard that deletes what g inserted.
func (m *model) mergePartialShard() {
	var updates []modelUpdate
	next := m.g.clone()
	for present := next.present(); len(present) > 0 && len(updates) < 3; {
		u := modelUpdate{pick(m, present...), m.rng.IntN(2) == 0}
		u.deleted = next.remove(u.modelCopy, u.named)
		updates = append(updates, u)
		present = slices.DeleteFunc(present, func(c modelCopy) bool { return c.joins(u.u, u.v) })
	}
	if len(updates) == 0 {
		return
	}
	m.try("CREATE STREAM h" + m.with())
	if !m.try(m.load("h", updates, ", partial=true"), "partial shard", refusedWeight) {
		m.try("DROP STREAM h")
	} else if m.merge() {
		m.g = next
	}
}

func (m *model) restore() {
	saved := m.path(".stream", "")
	m.try("SAVE g TO " + saved + "; DROP STREAM g; RESTORE g FROM " + saved)
}

func (m *model) reopen() {
	if m.options.Path != "" {
		m.note("-- reopen", m.db.Close(), nil)
		m.open()
	}
}

// failLoad loads good rows and then a bad one, of which nothing may stay.
func (m *model) failLoad() {
	good := modelUpdate{modelCopy: m.newCopy()}
	good.u = "never"
	if m.try(m.load("g", []modelUpdate{good, {modelCopy: modelCopy{u: "lonely"}}}, ""), "dst is empty") {
		m.fail("a row with one end was loaded")
	}
}
