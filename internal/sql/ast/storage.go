package ast

type (
	// Vacuum is VACUUM.
	Vacuum struct{}

	// CheckDatabase is CHECK DATABASE. An empty path means the open one.
	CheckDatabase struct{ File File }

	// Salvage is SALVAGE DATABASE ... TO. An empty From means the open one.
	Salvage struct{ From, To File }
)

func (*Vacuum) statement()        {}
func (*CheckDatabase) statement() {}
func (*Salvage) statement()       {}
