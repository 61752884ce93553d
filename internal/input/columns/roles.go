package columns

import (
	"slices"
	"strings"

	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
	"github.com/edgewise/edgewise/internal/sql/value"
	"github.com/edgewise/edgewise/internal/summary/update"
)

func fits(r role.Role, name string, cells []string) bool {
	switch r {
	case role.Weight:
		return text.Most(cells, text.IsNumber)
	case role.Time:
		return text.Most(cells, IsTime)
	}
	// A column called type or kind may hold single letters that mean something else.
	vague := name == "type" || name == "kind" || name == "event" || name == "eventtype"
	return text.Most(cells, func(cell string) bool {
		return role.IsOp(cell) && !text.IsNumber(cell) && !(vague && len(cell) == 1 && !role.IsSign(cell))
	}) && !onlyUpdates(cells)
}

// onlyUpdates reports whether some cells are updates and none is a deletion. Such a column is as likely to say what users did.
func onlyUpdates(cells []string) bool {
	return slices.ContainsFunc(cells, role.IsUpdate) && !slices.ContainsFunc(cells, isDeletion)
}

func isDeletion(cell string) bool {
	op, _ := role.Words.Parse(cell)
	return op == update.Delete
}

func (g *Guesses) findRole(a *Assignment, r role.Role) {
	passedOver, words := -1, slices.Concat(SureWords[r], likelyWords[r])
	if a.o.Records && r == role.Weight { // an amount or a score describes the record, not its links
		words = SureWords[r]
	}
	for i, word := range words {
		at := a.free(word)
		if at < 0 {
			continue
		}
		cells, sure := a.cells(at), i < len(SureWords[r])
		if fits(r, word, cells) || sure && (r != role.Time || len(cells) == 0 || slices.ContainsFunc(cells, IsTime)) {
			a.Column[r] = at
			return
		}
		if sure {
			passedOver = at
		}
	}
	if passedOver >= 0 {
		g.Warn("the column %s was passed over, as it holds no times that can be read; time='' says that it has none", text.Shown(a.Names[passedOver]))
	}
}

var (
	deletedFlag = text.Pattern(`^(is|was|row|record|fivetran|cdc|sdc|hoodieis|peerdbis|soft)?(deleted|removed|delete|del|tombstone)(flag|flg|ind|yn)?$`)
	deletedWhen = text.Pattern(`(deleted|removed|deletion)(at|on|date|time|ts)$`)
	activeFlag  = text.Pattern(`^(is)?(active|current|live)$`)
)

// OpStyle tells from its name and its first cells how a column spells ops.
func OpStyle(name string, cells []string) role.OpStyle {
	isFlag := func(cell string) bool { _, err := role.DeletedFlag.Parse(cell); return err == nil }
	switch {
	case strings.EqualFold(name, "__$operation"):
		return role.SQLServer
	case deletedFlag().MatchString(bareName(name)) && (len(cells) == 0 || text.Most(cells, isFlag)):
		return role.DeletedFlag
	}
	return role.Words
}

// findOddOps takes a column such as is_deleted as the op, and warns of others that seem to mark deletions.
func (g *Guesses) findOddOps(a *Assignment) {
	if a.Column[role.Op] >= 0 || a.o.Unwanted[role.Op] {
		return
	}
	for _, at := range a.spare() {
		if OpStyle(a.Names[at], a.cells(at)) == role.DeletedFlag {
			a.Column[role.Op] = at
			return
		}
	}
	for _, at := range a.spare() {
		name, cells := text.Shown(a.Names[at]), a.cells(at)
		isWord := func(cell string) bool { return role.IsOp(cell) && !text.IsNumber(cell) }
		deletes := func(cell string) bool { return isWord(cell) && isDeletion(cell) }
		isFalse := func(cell string) bool {
			op, err := role.DeletedFlag.Parse(cell)
			return err == nil && op == update.Insert
		}
		switch bare := bareName(name); {
		case IndexFold(a.o.Tested(), name) >= 0:
		case deletedWhen().MatchString(bare) || deletedFlag().MatchString(bare):
			g.Warn("every row was inserted, whatever its %s; WHERE %s IS NULL leaves out the deleted ones, and op='' keeps them", name, name)
		case activeFlag().MatchString(bare) && slices.ContainsFunc(cells, isFalse):
			g.Warn("every row was inserted, whatever its %s; a WHERE on that column leaves some out, and op='' keeps them", name)
		case text.All(cells, isWord) && slices.ContainsFunc(cells, deletes) && !text.All(cells, deletes) && (len(cells) > 3 || len(cells[0]) > 1 || cells[0] < "a"):
			g.Warn("every row was inserted, but %s looks like insertions and deletions; op=%s reads it so, and op='' does not", name, value.Quote(name))
		case slices.Contains(likelyWords[role.Op], bare) && slices.ContainsFunc(cells, undoes().MatchString):
			g.Warn("every row was inserted, but some seem to be deletions by their %s; write them as ops, leave them out with WHERE, or give op=''", name)
		case slices.Contains(likelyWords[role.Op], bare) && text.Most(cells, isWord) && onlyUpdates(cells) && len(cells[0]) > 1:
			g.Warn("every row was inserted, but some seem to be updates by their %s; op=%s reads it as ops, and op='' does not", name, value.Quote(name))
		}
	}
}

var undoes = text.Pattern(`(?i)^(un(follow|link|friend|subscribe)|disconnect)|delete|remove`)

// findOddTime gives a time window the only column of dates there is, whatever its name.
func (g *Guesses) findOddTime(a *Assignment) {
	if a.o.Window == 0 || a.Column[role.Time] >= 0 || a.o.Unwanted[role.Time] {
		return
	}
	dates := slices.DeleteFunc(a.spare(), func(at int) bool {
		return len(a.cells(at)) < len(a.rows) || !text.All(a.cells(at), func(cell string) bool { return shapeOf(cell) == timeShape })
	})
	if len(dates) == 1 && eventTime().MatchString(bareName(a.Names[dates[0]])) {
		a.Column[role.Time] = dates[0]
	}
}

var eventTime = text.Pattern(`^(creat|event|sent|seen|occur|start|join|log|post|call|order|trans|txn|ts|time|date)|(time|timestamp|at)$`)

// MayHaveRole reports whether a column could be given a role other than an end by its name.
func MayHaveRole(name string) bool {
	bare := bareName(name)
	return namesRole(name) || slices.Contains(slices.Concat(likelyWords[:]...), bare) || strings.HasPrefix(bare, "sourcedataset") ||
		deletedFlag().MatchString(bare) || activeFlag().MatchString(bare) || eventTime().MatchString(bare)
}
