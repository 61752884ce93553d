package ast

import "github.com/edgewise/edgewise/internal/sql/value"

type (
	// Watch is WATCH SELECT ... EVERY ... [WHEN ...] [ON CHANGE], or without Select, WATCH g.merges [WHEN ...].
	Watch struct {
		Select   *Select // which has the WHEN
		Every    value.Span
		OnChange bool
		Merges   Name
		When     *Expr  // of merges
		Text     string // all that follows WATCH
	}

	// Unwatch is UNWATCH.
	Unwatch struct{}

	// CreateWatch is CREATE WATCH ... AS ... TO.
	CreateWatch struct {
		Name        Name
		IfNotExists bool
		Watch       *Watch
		Target      File
		Options     []Option
	}

	// DropWatch is DROP WATCH.
	DropWatch struct {
		Name     Name
		IfExists bool
	}

	// ShowWatches is SHOW WATCHES.
	ShowWatches struct{}
)

func (*Watch) statement()       {}
func (*Unwatch) statement()     {}
func (*CreateWatch) statement() {}
func (*DropWatch) statement()   {}
func (*ShowWatches) statement() {}
