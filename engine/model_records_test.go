package engine_test

import "fmt"

func init() { modelSteps = append(modelSteps, (*model).loadRecords) }

// loadRecords inserts edges and deletes one by a change log, among rows that WHERE must leave without a trace.
func (m *model) loadRecords() {
	next := m.g.clone()
	table, log := "kind,op,src,dst,weight,time\n", ""
	add := func(kind, op string, c modelCopy) {
		table += fmt.Sprintf("%s,%s,%s,%s,%v,%d\n", kind, op, c.u, c.v, c.weight, c.second)
		row := fmt.Sprintf(`{"kind":%q,"src":%q,"dst":%q,"weight":%v,"time":%d}`, kind, c.u, c.v, c.weight, c.second)
		log += fmt.Sprintf(`{"op":%q,%q:%s}`+"\n", op, map[string]string{"c": "after", "d": "before"}[op], row)
	}
	for range 1 + m.rng.IntN(4) {
		add("spam", "c", modelCopy{u: "stranger", v: pick(m, m.names...), weight: 1, second: m.clock + 1000})
		c := m.newCopy()
		add("call", "c", c)
		next.insert(c)
	}
	if present := next.present(); len(present) > 0 {
		c := pick(m, present...)
		add("spam", "d", c)
		if m.rng.IntN(2) == 0 && next.remove(c, true) {
			add("call", "d", c)
		}
	}
	file := m.path(".jsonl", log)
	if extension := pick(m, "", ".parquet", ".csv.zst"); extension != "" {
		file = m.path(extension, "")
		m.try("COPY (SELECT * FROM " + m.path(".csv", table) + ") TO " + file)
	}
	if m.try("LOAD "+file+" INTO "+m.g.name+" (time_format='seconds') WHERE kind <> 'spam'", refusedWeight) {
		*m.g = *next
	}
}
