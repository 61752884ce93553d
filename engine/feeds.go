package engine

import (
	"cmp"
	"encoding/json"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/edgewise/edgewise/engine/internal/feed"
	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/input/source"
	"github.com/edgewise/edgewise/internal/sql/ast"
)

// feedKeys starts the key of a feed's definition, among the values of its stream.
const feedKeys = "feed/"

// feedDefinition is stored as JSON.
type feedDefinition struct {
	Name   string
	Text   string // of its statement, from the name on
	Source string
	Dir    string // where its relative paths start
	Remote bool   // a client made it, so it stays within the server's fence

	entry  *entry
	stored string
}

func (d feedDefinition) key() string { return feedKeys + strings.ToLower(d.Name) }

// positions starts the keys of where it stands. The quotes keep one name from starting another.
func (d feedDefinition) positions() string {
	quoted, _ := json.Marshal(strings.ToLower(d.Name))
	return "at/" + string(quoted) + "/"
}

// feedDefinitions returns the feeds of all streams, by key.
func (db *DB) feedDefinitions() map[string]feedDefinition {
	found := map[string]feedDefinition{}
	for _, e := range db.streams {
		for key, stored := range e.values {
			if d := (feedDefinition{entry: e, stored: stored}); strings.HasPrefix(key, feedKeys) && json.Unmarshal([]byte(stored), &d) == nil {
				found[key] = d
			}
		}
	}
	return found
}

func (r *run) createFeed(s *ast.CreateFeed) error {
	d := feedDefinition{Name: s.Feed.Text, Text: s.Text, Remote: r.fence != nil}
	if existing, taken := r.feedDefinitions()[d.key()]; taken && !s.IfNotExists {
		return problem.Try(problem.At(s.Feed.Pos, "feed %s already exists", existing.Name), "choose another name, or DROP FEED %s first", existing.Name)
	} else if taken {
		r.say(Notice, "feed %s already exists, and is left as it is", existing.Name)
		r.askFeed(d)
		return nil
	}
	e, err := r.findWritable(s.Load.Stream)
	if err != nil {
		return err
	}
	o, _, err := r.prepareFeed(e, &s.Load, "", r.fence)
	if err != nil {
		return err
	}
	here, _ := os.Getwd()
	d.Source, d.Dir = o.String(), cmp.Or(o.folder, here)
	stored, _ := json.Marshal(d)
	r.stage(d.key(), string(stored))
	seen := false
	for key, position := range e.values {
		if key, shared := strings.CutPrefix(key, resumeKeys); shared && o.resume {
			r.stage(d.positions()+key, position)
		} else if shared {
			seen = seen || feed.IsOf(key, position, d.Source)
		}
	}
	if err := r.saveValues(e); err != nil {
		return err
	}
	r.askFeed(d)
	r.say(Status, "CREATE FEED %s", d.Name)
	if seen {
		r.say(Warning, "%s has been read into %s before, so its rows now count again; a feed with resume=true takes only the new ones", o, e.Name)
	}
	if o.topic != nil {
		return nil
	}
	if files, err := source.List(o.pattern, o.folder); files == nil && err == nil {
		r.say(Notice, "there is no file at %s yet; the feed waits for one", o)
	}
	return nil
}

// prepareFeed checks all that can be checked without reading the source.
func (r *run) prepareFeed(e *entry, s *ast.Load, dir string, within *fence.Fence) (origin, *loader, error) {
	o, err := r.originOf(s, dir, within)
	switch {
	case err != nil:
	case o.topic != nil:
		err = o.topic.Check()
	case o.isPipe():
		err = problem.Try(problem.At(s.File.Pos, "a pipe has no position to resume from"), "read it with FOLLOW")
	}
	if err != nil {
		return o, nil, err
	}
	// Nobody is there to correct a row.
	if !slices.ContainsFunc(o.load.Options, func(option ast.Option) bool { return option.Name == "on_error" }) {
		o.load.Options = append(o.load.Options, ast.Option{Name: "on_error", Value: "skip"})
	}
	o.load.File = noFiles
	l, err := r.newLoader(e, &o.load)
	return o, l, err
}

// dropFeed leaves the feed's positions to whatever resumes next.
func (r *run) dropFeed(s *ast.DropFeed) error {
	all := r.feedDefinitions()
	d, found := all[feedDefinition{Name: s.Feed.Text}.key()]
	if !found && s.IfExists {
		r.say(Notice, "there is no feed %s to drop", s.Feed.Text)
		return nil
	}
	if !found {
		var known []string
		for _, key := range slices.Sorted(maps.Keys(all)) {
			known = append(known, all[key].Name)
		}
		return problem.Suggest(problem.At(s.Feed.Pos, "there is no feed %s", s.Feed.Text), s.Feed.Text, known)
	}
	r.stage(d.key(), "")
	for key, position := range d.entry.values {
		if rest, own := strings.CutPrefix(key, d.positions()); own {
			if r.stage(key, ""); feed.IsOf(rest, position, d.Source) {
				r.stage(resumeKeys+rest, position)
			}
		}
	}
	if err := r.saveValues(d.entry); err != nil {
		return err
	}
	r.tendFeeds()
	r.say(Status, "DROP FEED %s", d.Name)
	return nil
}

func (r *run) showFeeds() error {
	result, all := &Result{Columns: []string{"name", "stream", "source", "rows", "skipped", "lag", "state"}}, r.feedDefinitions()
	for _, key := range slices.Sorted(maps.Keys(all)) {
		d := all[key]
		totals := feed.TotalsOf(d.entry.values, d.positions())
		lag, state := r.feeds.running[key].describe()
		result.Rows = append(result.Rows, []any{d.Name, d.entry.Name, d.Source, totals.Rows, totals.Skipped, lag, state})
	}
	return r.deliver(result)
}
