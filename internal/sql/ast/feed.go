package ast

type (
	// CreateFeed is CREATE FEED. Text is the statement as it was written, from the feed's name on.
	CreateFeed struct {
		Feed        Name
		IfNotExists bool
		Load        Load
		Text        string
	}

	// DropFeed is DROP FEED.
	DropFeed struct {
		Feed     Name
		IfExists bool
	}

	// ShowFeeds is SHOW FEEDS.
	ShowFeeds struct{}
)

func (*CreateFeed) statement() {}
func (*DropFeed) statement()   {}
func (*ShowFeeds) statement()  {}
