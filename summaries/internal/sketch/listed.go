package sketch

import (
	"cmp"
	"context"
	"slices"

	"github.com/edgewise/edgewise/internal/base/memory"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/summaries/internal/cell"
)

// eachNode visits the nodes in order, until ctx ends.
func (d *decoder) eachNode(ctx context.Context, visit func(v uint32)) error {
	for v := range uint32(d.nodes()) {
		if v%shardSize == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		visit(v)
	}
	return nil
}

func (d *decoder) listAt(node uint32) *list { return d.load(d.workers[0], d.vertexOf(node)) }

func (d *decoder) sortFolded() {
	slices.SortFunc(d.folded, func(a, b uint32) int { return d.depthAt(b) - d.depthAt(a) })
}

// scanLists finds the folded nodes, and returns the densest level down to which the
// lists are expected to hold a few edges for each node and forest.
func (d *decoder) scanLists() (level int) {
	var wordsByDepth [cell.Levels + 1]int
	for v := range uint32(d.nodes()) {
		vertex := d.vertexOf(v)
		if d.depth(vertex) > 0 {
			d.folded = append(d.folded, v)
		}
		wordsByDepth[d.depth(vertex)] += int(d.shardOf(vertex).lists[uint8(vertex)].size)
	}
	d.sortFolded()
	for ; ; level++ {
		words := 0
		for depth, listed := range wordsByDepth {
			words += listed >> max(0, level-depth)
		}
		if words <= 8*d.k*d.nodes() {
			return level
		}
	}
}

// noteLists files each listed edge of the levels from low to high under its level, once.
// It leaves out those within the anchor's component, which no forest and no sum needs.
func (d *decoder) noteLists(ctx context.Context, low, high int) error {
	for v := range uint32(d.nodes()) {
		d.offerAnchor(v)
	}
	return d.eachNode(ctx, func(v uint32) {
		home := d.last.Find(d.anchor)
		atHome := d.last.Find(v) == home
		for far, count := range d.edgesAt(v, d.listAt(v)) {
			if atHome && count > 0 && d.last.Find(far) == home {
				continue
			}
			if level := d.levelAt(v, far); level >= low && level <= high && (v < far || level < d.depthAt(far)) {
				d.note(level, v, far, count)
			}
		}
	})
}

// offerAnchor makes v the anchor if its component is larger, or failing that if it has more tables.
func (d *decoder) offerAnchor(v uint32) {
	if cmp.Or(d.last.Size(v)-d.last.Size(d.anchor), d.depthAt(v)-d.depthAt(d.anchor)) > 0 {
		d.anchor = v
	}
}

// joinLists joins listed edges, reading as few as it can, after Sutton, Ben-Nun and
// Barak's Afforest: a few edges from each vertex make one large component, whose lists
// are then passed over. An edge that leaves it is in a list or a table at its other end.
func (d *decoder) joinLists(ctx context.Context) error {
	const sampled = 2
	err := d.eachNode(ctx, func(v uint32) {
		sh := d.shardOf(d.vertexOf(v))
		if v%shardSize == 0 {
			sh.fetchLists()
		}
		if sh.owing {
			d.joinList(v)
		} else {
			sp := &sh.lists[uint8(d.vertexOf(v))]
			for i := range min(sampled, sp.size-sp.pairs) {
				d.joinListed(v, d.across(v, sh.neighbour(sp, i)))
			}
		}
		d.offerAnchor(v)
	})
	if err != nil {
		return err
	}
	away := func(v uint32) bool { return d.last.Find(v) != d.last.Find(d.anchor) }
	err = d.eachNode(ctx, func(v uint32) {
		if away(v) {
			d.joinList(v)
		}
	})
	if err != nil {
		return err
	}
	// What is still away from the anchor has only listed edges within its own component.
	// Those that a table holds at the far end must come out of that component's sum.
	defer d.sortFolded()
	return d.eachNode(ctx, func(v uint32) {
		if !away(v) {
			return
		}
		if d.depthAt(v) > 0 {
			d.folded = append(d.folded, v)
		}
		for far, count := range d.edgesAt(v, d.listAt(v)) {
			if d.depthAt(far) > 0 && d.levelAt(v, far) < d.depthAt(far) {
				d.note(d.levelAt(v, far), v, far, count)
			}
		}
	})
}

// fetchLists starts to bring the start of each list into the cache.
func (sh *shard) fetchLists() {
	var firsts [shardSize]*uint32
	for i := range sh.lists {
		if sp := &sh.lists[i]; sp.size > 0 {
			firsts[i] = &sh.words.run(sp.at, 1)[0]
		}
	}
	memory.PrefetchEach(firsts[:])
}

// neighbour returns the far end of item i of a list.
func (sh *shard) neighbour(sp *span, i uint32) uint32 {
	if i < sp.pairs {
		return sh.words.run(sp.at+2*i, 1)[0]
	}
	return sh.words.run(sp.at+sp.pairs+i, 1)[0] >> 1
}

func (d *decoder) joinList(v uint32) {
	for far, count := range d.edgesAt(v, d.listAt(v)) {
		if count < 0 {
			d.owe(v, far, count)
		} else {
			d.joinListed(v, far)
		}
	}
}

func (d *decoder) joinListed(u, v uint32) {
	if d.last.Union(u, v) {
		d.edges = append(d.edges, graph.PairOf(u, v))
	}
}
