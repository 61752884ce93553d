package exec

import (
	"cmp"
	"slices"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/sql/ast"
	"github.com/edgewise/edgewise/internal/sql/batch"
	"github.com/edgewise/edgewise/internal/sql/plan"
)

// hashTable is rows that are held to be found by their keys.
type hashTable struct {
	index
	rows batch.Batch
	account
}

// table returns what builds the table of an input of node, with the given columns.
func (p *Program) table(node, input *plan.Node, columns []int) func() (*hashTable, error) {
	var held []*ast.Expr
	for _, m := range node.Match {
		held = append(held, m.Held)
	}
	run, keys, view := p.compile(input), p.values(held, input.Output), newView(input.Output, columns)
	return func() (*hashTable, error) {
		t := &hashTable{account: account{Program: p, what: "join", pos: node.Pos}}
		t.rows.Columns = make([]batch.Column, len(columns))
		err := run(func(b *batch.Batch) error {
			computed, err := keys.of(b)
			if err != nil {
				return err
			}
			return cmp.Or(t.append(&t.keys, computed, indexBytes), t.append(&t.rows, view.of(b), 0))
		})
		if err == nil {
			t.build(false)
		}
		return t, err
	}
}

func (p *Program) sought(node *plan.Node, layout []int) *values {
	var sought []*ast.Expr
	for _, m := range node.Match {
		sought = append(sought, m.Sought)
	}
	return p.values(sought, layout)
}

// seekIn makes the keys of b the ones that t looks for.
func (t *hashTable) seekIn(b *batch.Batch, keys *values, node *plan.Node) error {
	sought, err := keys.of(b)
	if err != nil {
		return err
	}
	if err := t.checkTypes(sought); err != nil {
		return problem.Place(node.Match[0].Sought.Pos, err)
	}
	t.seek(sought)
	return nil
}

func (p *Program) lookup(node *plan.Node) operator {
	build, keys := keep(p, p.table(node, node.Inputs[0], node.Output)), p.sought(node, nil)
	var rows []int32
	var found batch.Batch
	return func(emit Sink) error {
		t, err := build()
		if err != nil {
			return err
		}
		if node.Match == nil {
			return p.pieces(&t.rows, emit)
		}
		if err := t.seekIn(oneEmptyRow, keys, node); err != nil {
			return err
		}
		rows = t.firsts(rows)
		for row := rows[0]; row >= 0 && err == nil; {
			for rows = rows[:0]; row >= 0 && len(rows) < batch.Size; row = t.after(row, 0) {
				rows = append(rows, row)
			}
			found.Gather(&t.rows, rows)
			err = p.pieces(&found, emit)
		}
		return err
	}
}

// joiner pairs each batch of the first input with the held rows of the second.
type joiner struct {
	*Program
	node                *plan.Node
	keys                *values
	tests               *tests
	view                *view // of the columns of both inputs
	firsts, left, right []int32
	matched             []bool // by row of the first input
	settled             int    // the rows of the first input before this one have been given
	spare               [2]batch.Batch
	pairs               batch.Batch
	outer               [2][]int32
}

func (p *Program) join(node *plan.Node) operator {
	left, right := node.Inputs[0], node.Inputs[1]
	held := slices.Clone(node.Output)
	for _, e := range node.Exprs {
		held = plan.Reads(held, e)
	}
	held = slices.DeleteFunc(held, func(id int) bool { return !slices.Contains(right.Output, id) })
	both := slices.Concat(left.Output, held)
	j := &joiner{Program: p, node: node, keys: p.sought(node, left.Output), tests: p.tests(node.Exprs, both), view: newView(both, node.Output)}
	input, build := p.compile(left), p.table(node, right, held)
	if node.Lateral {
		return j.lateral(input, build)
	}
	fixed := len(right.Outer()) == 0
	if fixed {
		build = keep(p, build)
	}
	return func(emit Sink) error {
		t, err := build()
		if err != nil {
			return err
		}
		if !fixed {
			defer t.release()
		}
		return input(func(b *batch.Batch) error { return j.probe(b, t, emit) })
	}
}

// lateral joins each row with a table of its own.
func (j *joiner) lateral(input operator, build func() (*hashTable, error)) operator {
	return func(emit Sink) error {
		return input(func(b *batch.Batch) error {
			for row := range b.Len {
				j.enter(j.node.Inputs[0].Output, b.Columns, row)
				t, err := build()
				if err == nil {
					err = cmp.Or(j.probe(b.Slice(row, row+1), t, emit), j.ctx.Err())
				}
				if t.release(); err != nil {
					return err
				}
			}
			return nil
		})
	}
}

func (j *joiner) probe(b *batch.Batch, t *hashTable, emit Sink) error {
	if err := t.seekIn(b, j.keys, j.node); err != nil {
		return err
	}
	j.left, j.right, j.settled = j.left[:0], j.right[:0], 0
	j.matched = append(j.matched[:0], make([]bool, b.Len)...)
	filters := j.node.Kind == plan.Semi || j.node.Kind == plan.Anti
	j.firsts = t.firsts(j.firsts)
	for row, first := range j.firsts {
		for held := first; held >= 0 && !(filters && j.matched[row]); held = t.after(held, row) {
			if filters && j.node.Exprs == nil {
				j.matched[row] = true
				break
			}
			if j.left, j.right = append(j.left, int32(row)), append(j.right, held); len(j.left) == batch.Size {
				if err := j.flush(b, t, row, emit); err != nil {
					return err
				}
			}
		}
	}
	if err := j.flush(b, t, b.Len, emit); err != nil || !filters {
		return err
	}
	for row, matched := range j.matched {
		if matched == (j.node.Kind == plan.Semi) {
			j.left = append(j.left, int32(row))
		}
	}
	return j.pieces(j.view.of(some(&j.spare[0], b, j.left)), emit)
}

// flush tests the pairs so far, and gives them. The rows of b before complete have no more.
func (j *joiner) flush(b *batch.Batch, t *hashTable, complete int, emit Sink) error {
	left, right := j.left, j.right
	j.left, j.right = left[:0], right[:0]
	if j.node.Exprs != nil && len(left) > 0 {
		chosen, err := j.tests.choose(j.gather(b, left, t, right))
		if err = cmp.Or(err, j.ctx.Err()); err != nil {
			return err
		}
		for i, pair := range chosen {
			left[i], right[i] = left[pair], right[pair]
		}
		left, right = left[:len(chosen)], right[:len(chosen)]
	}
	for _, row := range left {
		j.matched[row] = true
	}
	switch j.node.Kind {
	case plan.Semi, plan.Anti:
		return nil
	case plan.Left:
		left, right = j.withUnmatched(left, right, complete)
	}
	return j.pieces(j.view.of(j.gather(b, left, t, right)), emit)
}

// withUnmatched puts the rows that found no partner among the pairs, in their order.
func (j *joiner) withUnmatched(left, right []int32, complete int) (allLeft, allRight []int32) {
	allLeft, allRight = j.outer[0][:0], j.outer[1][:0]
	settle := func(before int) {
		for ; j.settled < before; j.settled++ {
			if !j.matched[j.settled] {
				allLeft, allRight = append(allLeft, int32(j.settled)), append(allRight, -1)
			}
		}
	}
	for i, row := range left {
		settle(int(row))
		allLeft, allRight = append(allLeft, row), append(allRight, right[i])
	}
	settle(complete)
	j.outer = [2][]int32{allLeft, allRight}
	return allLeft, allRight
}

func (j *joiner) gather(b *batch.Batch, left []int32, t *hashTable, right []int32) *batch.Batch {
	same := len(left) == b.Len // as when each row has one partner
	for i := 0; same && i < len(left); i++ {
		same = left[i] == int32(i)
	}
	if !same {
		j.spare[0].Gather(b, left)
		b = &j.spare[0]
	}
	j.spare[1].Gather(&t.rows, right)
	j.pairs.Len, j.pairs.Columns = len(left), append(append(j.pairs.Columns[:0], b.Columns...), j.spare[1].Columns...)
	return &j.pairs
}
