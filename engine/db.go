// Package engine is Edgewise as a library: open a [DB], run SQL on it, and read
// typed rows together with the bounds of each answer.
package engine

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/edgewise/edgewise/engine/internal/store"
	"github.com/edgewise/edgewise/engine/internal/stream"
	"github.com/edgewise/edgewise/internal/base/fence"
	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/parser"
)

// maxThreads keeps a mistyped option from making scratch space without end.
const maxThreads = 1024

// Options configures a DB. The zero value keeps everything in memory and uses every core.
type Options struct {
	Path        string // a database file, which is made if it is missing
	Seed        uint64 // for new streams; only streams of one seed can be merged
	Threads     int    // 0 means one for each core
	MemoryLimit int64  // the most bytes that the streams may hold together; 0 means no limit
}

// DB is a set of streams. It is safe for concurrent use: changes take turns, each query
// sees one state, and a long query or a slow reader holds up no one. The current stream and
// the watches belong to the DB, so concurrent callers should name their streams.
type DB struct {
	options Options
	lock    *mutex
	alone   atomic.Bool     // see link.Engine
	life    context.Context // ends at Close
	end     context.CancelFunc
	// connectedTo is set by the first connection. forSnapshots marks a DB that is not the user's.
	connectedTo  atomic.Bool
	forSnapshots bool
	closed       bool

	streams  map[string]*entry // by name in lower case
	own      sessionState      // of the calls on the DB itself
	store    *store.Database   // nil without a file
	damaged  map[string]damage // the streams of the file that cannot be read
	journal  journal
	feeds    feeds
	reshaped int64    // counts the statements that may change a stream other than by updates
	outboxes sync.Map // those of stored watches that have rows to deliver
	// clientFence is round the server's clients, and the feeds and watches that they have stored.
	clientFence *fence.Fence
}

// entry is a stream with what the DB keeps beside it.
type entry struct {
	*stream.Stream
	watches       []*watch
	alarm         *time.Timer // for its watches, if it follows the clock
	spare         atomic.Pointer[spare]
	checkingSpare atomic.Bool
	lastCommit    *store.Commit
	undo          *undo             // nil unless changes are being guarded
	values        map[string]string // see stage
	// unlogged means that the stream has changed in a way that its stored log cannot repeat.
	unlogged bool
	// remedies caches, by question, the footer of an answer that rests on the reserve.
	remedies map[remedyKey]string
	recent   []*prepared // see prepareRecent
}

// Open returns a DB, with the streams of options.Path if it names a file.
func Open(options Options) (*DB, error) {
	if options.Threads < 0 || options.Threads > maxThreads || options.MemoryLimit < 0 {
		return nil, problem.New("threads must be from 0 to %d, and the memory limit must not be negative", maxThreads)
	}
	options.Threads = cmp.Or(options.Threads, runtime.GOMAXPROCS(0))
	db := &DB{options: options, lock: newMutex(), streams: map[string]*entry{}}
	db.life, db.end = context.WithCancel(context.Background())
	if options.Path == "" {
		return db, nil
	}
	if err := db.loadStreams(); err != nil {
		return nil, err
	}
	return db, nil
}

// Close waits for the running statement and releases the file. Every statement
// that has returned is already stored.
func (db *DB) Close() error {
	db.stopFeeds()
	ctx, cancel := context.WithTimeout(db.life, closingTime)
	defer cancel()
	db.deliverNow(ctx, false)
	db.end()
	db.lock.Lock()
	defer db.lock.Unlock()
	if db.closed {
		return nil
	}
	for _, e := range db.streams {
		e.dropUndo()
	}
	db.closed, db.streams, db.own.current = true, nil, nil
	if db.store != nil {
		return db.store.Close()
	}
	return nil
}

// Streams returns the names of the streams, in order.
func (db *DB) Streams() []string {
	db.lock.Lock()
	defer db.lock.Unlock()
	return db.streamNames()
}

func (db *DB) streamNames() (names []string) {
	for _, key := range slices.Sorted(maps.Keys(db.streams)) {
		names = append(names, db.streams[key].Name)
	}
	return names
}

// Exec runs the statements of sql and returns one whole Result for each query.
// It stops at the first error, an [*Error], and returns the results before it.
func (db *DB) Exec(ctx context.Context, sql string) ([]*Result, error) {
	return db.ExecWith(ctx, sql)
}

// ExecWith is Exec with values for the parameters $1, $2 and so on, which stand wherever a literal
// may. Each is nil, a bool, a number, a string, a [Vertex] or a time.Time, and is never read as SQL.
func (db *DB) ExecWith(ctx context.Context, sql string, params ...any) ([]*Result, error) {
	var results []*Result
	var rows [][]any
	var warnings []string
	err := db.Run(ctx, sql, &Session{
		Params: params,
		OnResult: func(page *Result) error {
			if rows = append(rows, page.Rows...); !page.More {
				page.Rows, page.Warnings = rows, warnings
				results, rows, warnings = append(results, page), nil, nil
			}
			return nil
		},
		OnMessage: func(m Message) {
			if m.Level == Warning {
				warnings = append(warnings, m.Text)
			}
		},
	})
	return results, err
}

// Run runs the statements of sql, and reports to session, which may be nil, as it goes.
// Each statement happens whole or not at all. Run stops at the first error, an [*Error].
func (db *DB) Run(ctx context.Context, sql string, session *Session) error {
	return db.runAs(ctx, &db.own, sql, session)
}

func (db *DB) runAs(ctx context.Context, state *sessionState, sql string, session *Session) error {
	var params []any
	if session != nil {
		params = session.Params
	}
	for start := 0; start < len(sql); {
		length := len(sql) - start
		// Most calls have one statement, and need no search for its end.
		if semicolon := strings.IndexByte(sql[start:], ';'); 0 <= semicolon && semicolon < length-1 {
			if first, complete := parser.Split(sql[start:]); complete {
				length = first
			}
		}
		text := sql[start : start+length]
		statement, err := parser.ParseWith(text, params)
		if err == nil && statement != nil {
			err = db.dispatch(ctx, state, session, statement)
		}
		if err != nil {
			failure := problem.Place(-1, err).(*Error)
			if failure.Offset >= 0 {
				failure.Offset += start
			}
			return failure
		}
		start += length
	}
	return nil
}

// locked does one statement's work, with the DB to itself.
func (db *DB) locked(ctx context.Context, state *sessionState, session *Session, work func(*run) error) (err error) {
	if err := db.lock.take(ctx); err != nil {
		return err
	}
	r := &run{DB: db, sessionState: state, ctx: fence.With(ctx, state.fence)}
	defer func() { err = r.settle(err) }()
	defer db.lock.Unlock()
	if db.closed {
		return errClosed
	}
	if session != nil {
		r.session = *session
	}
	r.warnOfDamage()
	current := r.inUse()
	err = contain(func() error { return work(r) })
	if err != nil && !r.kept && (current == nil || db.has(current)) {
		r.current = current
	}
	return err
}

var errClosed = errors.New("the database is closed")

// contain turns a panic into an error.
func contain(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = problem.Try(problem.New("internal error: %v", cause), "please report it, with the statement")
		}
	}()
	return work()
}
