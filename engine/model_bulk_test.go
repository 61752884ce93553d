package engine_test

func init() { modelSteps = append(modelSteps, (*model).churn) }

// churn loads enough updates for the exact copy to queue them. Nearly all cancel, so the model stays small.
func (m *model) churn() {
	if m.rng.IntN(3) > 0 {
		return
	}
	next, clock := m.g.clone(), m.clock
	var updates []modelUpdate
	for len(updates) < 700 {
		u, present := modelUpdate{m.newCopy(), m.rng.IntN(2) == 0}, next.present()
		if m.clock = clock; m.rng.IntN(20) >= len(present) {
			next.insert(u.modelCopy)
		} else {
			u.modelCopy = pick(m, present...)
			u.deleted = next.remove(u.modelCopy, u.named)
		}
		updates = append(updates, u)
	}
	if m.send("LOAD", "g", updates) {
		*m.g = *next
	}
}
