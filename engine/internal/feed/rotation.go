package feed

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

// A file is known again by what it holds, together with one of: its identity in the file system,
// its path, or a name such as rotation gives. Content alone would confuse two files with equal rows.

var (
	packedEnding = regexp.MustCompile(`\.(gz|zst|bz2|xz)$`)
	// A log becomes log.1, log-20240131 or log.old, and app.log may become app.2024-01-31.log.
	rotatedEnding = regexp.MustCompile(`^([._-](\d[\d._:T-]*|old|bak))?$`)
	digits        = regexp.MustCompile(`\d+`)
)

// rotatedFrom reports whether rotation or compression could have given the file at old this path.
func rotatedFrom(path, old string) bool {
	if path == old {
		return false
	}
	path = packedEnding.ReplaceAllString(path, "")
	for _, ending := range []string{"", filepath.Ext(old)} {
		stem := old[:len(old)-len(ending)]
		if middle := len(path) - len(ending); middle >= len(stem) && path[:len(stem)] == stem && path[middle:] == ending &&
			rotatedEnding.MatchString(path[len(stem):middle]) {
			return true
		}
	}
	return false
}

func shapeOf(path string) string {
	return digits.ReplaceAllString(packedEnding.ReplaceAllString(path, ""), "0")
}

// look returns nil unless path leads to a plain file.
func look(path string) *found {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return &found{path: path, info: info, id: identity(path, info)}
}

// holds reports whether a file has what was read up to a mark.
func (w *watcher) holds(f *found, m *mark) bool {
	if m.Done != nil && *m.Done == stampOf(f.info) && f.id == m.ID {
		return true
	}
	file, err := w.open(f.path)
	if err != nil {
		return f.id == m.ID // reading it will say why not
	}
	defer file.Close()
	c := openCursor(w.ctx, w.follower, file, f.info.Size(), m.Whole)
	defer c.close()
	return c.reach(m)
}

func (w *watcher) bind(t *tracked, f *found) {
	if t.ID != f.id {
		w.release(t)
		t.read, t.Done = stamp{}, nil
	}
	if t.found, t.ID, t.Moved, f.taken = f, f.id, !f.listed, true; f.listed {
		t.Path, t.Gone = f.path, 0
	}
}

// scan matches the files that there are now with the marks, and returns them in the order to read them.
func (w *watcher) scan() ([]*tracked, error) {
	paths, err := w.List()
	if err != nil {
		return nil, err
	}
	w.single = len(paths) == 1 && paths[0] == w.Pattern || w.single && paths == nil
	before, listed := map[string]*found{}, map[string]*found{}
	byID := map[string][]*tracked{}
	for _, t := range w.known {
		if t.found != nil {
			before[t.found.path] = t.found
		}
		t.found, byID[t.ID] = nil, append(byID[t.ID], t)
	}
	var files []*found
	for _, path := range paths {
		if f := look(path); f != nil {
			f.listed, listed[path], files = true, f, append(files, f)
			w.matchIdentity(f, byID[f.id], before[path])
		}
	}
	missing := slices.DeleteFunc(slices.Clone(w.known), func(t *tracked) bool {
		return t.found != nil || t.Gone != 0 || t.Source != w.Pattern && listed[t.Path] == nil
	})
	others := siblings(missing, listed)
	for _, f := range others {
		w.matchIdentity(f, slices.DeleteFunc(slices.Clone(byID[f.id]), func(t *tracked) bool { return !slices.Contains(missing, t) }), before[f.path])
	}
	// A file that was replaced by a longer version, copied before it was truncated, or compressed.
	free := slices.DeleteFunc(slices.Clone(w.known), func(t *tracked) bool { return t.found != nil || t.Offset == 0 })
	for _, f := range slices.Concat(files, others) {
		for _, t := range free {
			if f.taken || !f.listed && len(byID[f.id]) > 0 {
				break
			}
			if t.found == nil && (f.path == t.Path && !t.Moved || rotatedFrom(f.path, t.Path) && w.hasLeft(t)) && w.holds(f, &t.mark) {
				w.bind(t, f)
			}
		}
	}
	for _, t := range missing {
		w.followAway(t, listed[t.Path], others, byID)
	}
	for _, f := range files {
		if !f.taken && !w.mayBeACopy(f) {
			w.track(f, f.path)
		}
	}
	return w.inOrder(files), w.ctx.Err()
}

// matchIdentity gives a file its own mark, unless it has been truncated.
func (w *watcher) matchIdentity(f *found, own []*tracked, before *found) {
	unchanged := before != nil && before.id == f.id && stampOf(before.info) == stampOf(f.info)
	for _, t := range own {
		switch {
		case f.id == "" || t.ID != f.id || t.found != nil || f.taken:
		case unchanged || w.holds(f, &t.mark):
			w.bind(t, f)
		case f.path == t.Path && w.ctx.Err() == nil:
			say := w.notice
			if w.Mode == Once || t.Whole {
				say = w.warn
			}
			say(f.path + ": the file was truncated or rewritten, and is read from its start")
			w.release(t)
			t.ID, t.Moved = "", true
		}
	}
}

// hasLeft reports whether a mark's file is no longer at its path.
func (w *watcher) hasLeft(t *tracked) bool {
	f := look(t.Path)
	return t.Moved || f == nil || f.id != t.ID
}

// siblings returns the files beside the missing ones that the source does not name.
func siblings(missing []*tracked, listed map[string]*found) (files []*found) {
	searched := map[string]bool{}
	for _, t := range missing {
		folder := filepath.Dir(t.Path)
		if searched[folder] {
			continue
		}
		searched[folder] = true
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			if path := filepath.Join(folder, entry.Name()); listed[path] == nil {
				if f := look(path); f != nil {
					files = append(files, f)
				}
			}
		}
	}
	return files
}

// followAway goes on in a file that has left the source, and in those that came and left after it unseen.
func (w *watcher) followAway(t *tracked, successor *found, others []*found, byID map[string][]*tracked) {
	if t.found == nil && t.file != nil {
		if info, err := t.file.Stat(); err == nil {
			t.found = &found{path: t.Path, id: t.ID, info: info}
		}
	}
	if t.found != nil && t.found.listed {
		return
	}
	if successor != nil && t.ID != "" && t.Offset > 0 && !t.replaced {
		say := w.notice
		if t.replaced = true; t.found == nil && w.Mode != Foreground {
			say = w.warn // its last rows may have been missed, or the new one may repeat its rows
		}
		say(t.Path + ": the file was replaced, and the new one is read from its start")
	}
	if t.Moved = t.Moved || successor != nil; t.found == nil || !rotatedFrom(t.found.path, t.Path) {
		return
	}
	for _, f := range others {
		if !f.taken && len(byID[f.id]) == 0 && shapeOf(f.path) == shapeOf(t.found.path) && f.info.ModTime().After(t.found.info.ModTime()) && !w.mayBeACopy(f) {
			w.track(f, t.Path)
		}
	}
}

// mayBeACopy reports whether a new file may be a copy, still in the making, of one that is about to be truncated or removed.
func (w *watcher) mayBeACopy(f *found) bool {
	if w.Mode == Once || !f.listed && !packedEnding.MatchString(f.path) || f.quiet(settled) {
		return false
	}
	return slices.ContainsFunc(w.known, func(t *tracked) bool {
		return t.found != nil && t.Offset > 0 && (rotatedFrom(f.path, t.found.path) || rotatedFrom(f.path, t.Path))
	})
}

// inOrder puts the files in order of name. Those that rotation has named come first, the oldest before the others.
func (w *watcher) inOrder(listed []*found) []*tracked {
	files := slices.DeleteFunc(slices.Clone(w.known), func(t *tracked) bool { return t.found == nil || t.Gone != 0 })
	older := map[*found]bool{}
	for _, t := range files {
		f := t.found
		older[f] = !f.listed || t.read != stampOf(f.info) && slices.ContainsFunc(originsOf(f.path), func(origin string) bool {
			_, there := slices.BinarySearchFunc(listed, origin, func(f *found, path string) int { return cmp.Compare(f.path, path) })
			return there && rotatedFrom(f.path, origin)
		})
	}
	slices.SortFunc(files, func(a, b *tracked) int {
		switch x, y := a.found, b.found; {
		case older[x] && older[y]:
			return cmp.Or(x.info.ModTime().Compare(y.info.ModTime()), cmp.Compare(y.path, x.path))
		case older[x]:
			return -1
		case older[y]:
			return 1
		}
		return cmp.Compare(a.found.path, b.found.path)
	})
	return files
}

// originsOf returns the paths that are this one less some ending.
func originsOf(path string) (origins []string) {
	for end := len(filepath.Dir(path)) + 2; end < len(path); end++ {
		if path[end] == '.' || path[end] == '-' || path[end] == '_' {
			origins = append(origins, path[:end])
		}
	}
	return origins
}
