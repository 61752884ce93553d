package summaries

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/graphtest"
	"github.com/edgewise/edgewise/internal/summary"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

// scenario is one seeded stream for one declaration. Its updates name vertices by number.
type scenario struct {
	t        *testing.T
	spec     summary.Spec
	seed     int
	rng      *rand.Rand
	vertices int
	updates  []update.Update
	deletes  bool
	story    []string // what happened, for the report of a fault
}

var shapes = []func(rng *rand.Rand) graphtest.Graph{
	func(rng *rand.Rand) graphtest.Graph { return graphtest.Random(rng, 12, 5+rng.IntN(50)) },
	func(rng *rand.Rand) graphtest.Graph { return graphtest.Random(rng, 40, 20+rng.IntN(60)) },
	func(rng *rand.Rand) graphtest.Graph { return graphtest.Random(rng, 60, 900+rng.IntN(800)) },
	func(rng *rand.Rand) graphtest.Graph { return graphtest.CliqueChain(3, 12, 1+rng.IntN(5)) },
	func(rng *rand.Rand) graphtest.Graph { return graphtest.RandomBipartite(rng, 30, 20+rng.IntN(150)) },
	func(rng *rand.Rand) graphtest.Graph { return graphtest.Grid(2+rng.IntN(2), 4) },
	func(rng *rand.Rand) graphtest.Graph { return graphtest.Skewed(rng, 5, 100) },
}

// eachTrial runs test on every trial of every catalogue row.
func eachTrial(t *testing.T, test func(*testing.T, summary.Spec, summary.Trial)) {
	for _, kind := range Catalogue() {
		for _, trial := range kind.Trials {
			spec, err := kind.Declare(trial.Span, trial.Params)
			if err != nil {
				t.Fatal(err)
			}
			t.Run(spec.String(), func(t *testing.T) { test(t, spec, trial) })
		}
	}
}

// eachScenario runs test on some streams for each trial. Half the seeds delete edges.
func eachScenario(t *testing.T, seeds int, test func(s *scenario), after func(t *testing.T)) {
	eachTrial(t, func(t *testing.T, spec summary.Spec, trial summary.Trial) {
		for seed := range seeds {
			test(newScenario(t, spec, trial, seed))
		}
		if after != nil {
			after(t)
		}
	})
}

func newScenario(t *testing.T, spec summary.Spec, trial summary.Trial, seed int) *scenario {
	s := &scenario{t: t, spec: spec, seed: seed, rng: graphtest.Rand(seed), deletes: seed%2 == 1}
	g := shapes[seed%len(shapes)](s.rng)
	if seed%3 > 0 {
		g = g.Weighted(s.rng, 9)
	}
	noise := graphtest.Noise{NoRepeats: trial.NoRepeats}
	if !trial.NoRepeats {
		noise.Repeats = len(g.Edges) / 3
	}
	if s.deletes {
		noise.Decoys = 1 + s.rng.IntN(len(g.Edges))
	}
	s.vertices, s.updates = g.N, g.Stream(s.rng, noise)
	if spec.Span.Micros > 0 {
		// About half of the stream is in the window at its end, with some ties.
		for i := range s.updates {
			s.updates[i].Time = int64(i/2*2) * 2 * spec.Span.Micros / int64(len(s.updates))
		}
	}
	return s
}

// subject is a summary whose ids come from first appearance, and so differ from the names.
type subject struct {
	*graphtest.Harness
	scenario *scenario
}

func (s *scenario) start(threads int) subject {
	seed := uint64(s.seed)
	return subject{graphtest.NewIn(s.t, s.spec, summary.Env{Names: names.New(seed), Seed: seed, Threads: threads}), s}
}

func (u subject) inIDs(updates []update.Update) []update.Update {
	updates = slices.Clone(updates)
	for i, e := range updates {
		updates[i].Src, updates[i].Dst = u.id(e.Src), u.id(e.Dst)
	}
	return updates
}

func (u subject) id(v uint32) uint32 { return u.Env.Names.Intern(strconv.Itoa(int(v))) }

// feed applies the updates in batches of up to most.
func (u subject) feed(updates []update.Update, most int) {
	for batch := range slices.Chunk(updates, most) {
		u.Feed(u.inIDs(batch)...)
	}
}

// consume gives the summary the whole stream, in the way that its role asks for.
func (u subject) consume() {
	if builder, ok := u.Summary.(summary.Builder); ok {
		u.build(builder)
		return
	}
	u.feed(u.scenario.updates, 1<<16)
}

// judge adds the vertices that no update named, and returns the truth after the updates.
func (u subject) judge(updates []update.Update) *judge {
	for v := range u.scenario.vertices {
		u.id(uint32(v))
	}
	windowed := u.Spec.Kind.Role == summary.Windowed
	if windowed {
		updates = inWindow(updates, u.Spec)
	}
	return newJudge(u.Env.Names, graphtest.Replay(0, u.inIDs(updates)).Edges, windowed)
}

// inWindow returns the updates from the window's first insertion on. Times are in order.
func inWindow(updates []update.Update, spec summary.Spec) []update.Update {
	count, newest := int64(0), int64(update.NoTime)
	for i, e := range slices.Backward(updates) {
		if e.Op != update.Insert {
			continue
		}
		count, newest = count+1, max(newest, e.Time)
		if spec.Span.Count > 0 && count > spec.Span.Count || spec.Span.Micros > 0 && e.Time <= newest-spec.Span.Micros {
			return updates[i+1:]
		}
	}
	return updates
}

// questions returns some of each offered topic. They depend on the vertices' names, not their ids.
func (s *scenario) questions(j *judge) map[summary.Offer][]summary.Question {
	questions := map[summary.Offer][]summary.Question{}
	rng, n := graphtest.Rand(s.seed), len(j.known)
	for _, offer := range s.spec.Kind.Offers(s.spec) {
		if offer.Topic == summary.WeightedMatching && j.graph.N > bruteForceLimit {
			continue
		}
		arguments := offer.Topic.Arguments()
		counts := map[summary.Arguments][]int{
			summary.NoArguments: {0}, summary.OneNumber: {0, 0, 0}, summary.SomeVertices: {1, (n + 1) / 2, max(n, 1)},
			summary.OneVertex: {1, 1}, summary.VertexAndHops: {1, 1, 1}, summary.NoneOrOneVertex: {0, 1},
			summary.TwoVertices: {2, 2, 2, 2}, summary.NoneOrTwoVertices: {0, 2, 2, 2},
		}
		for i, count := range counts[arguments] {
			if n == 0 && arguments != summary.NoArguments && arguments != summary.OneNumber {
				break
			}
			q := summary.Question{Topic: offer.Topic, K: i + 1, Span: j.span}
			for _, v := range rng.Perm(n)[:min(count, n)] {
				q.Vertices = append(q.Vertices, j.known[v])
			}
			if count == 2 && arguments != summary.SomeVertices && (i == 3 || n == 1) {
				q.Vertices = []uint32{q.Vertices[0], q.Vertices[0]}
			}
			questions[offer] = append(questions[offer], q)
			if weights := j.weights(); i == 0 && offer.Weighted && len(weights) > 1 {
				q.Threshold = summary.Threshold{Set: true, Weight: weights[s.seed/3%len(weights)] * j.unit}
				questions[offer] = append(questions[offer], q)
			}
		}
	}
	return questions
}

// shards deals the updates out to two streams. With anywhere, a deletion may part from its insertion.
func (s *scenario) shards(anywhere bool) (shards [2][]update.Update) {
	home := map[graph.Pair]int{}
	for _, e := range s.updates {
		pair := graph.PairOf(e.Src, e.Dst)
		if _, placed := home[pair]; !placed || anywhere || !s.deletes {
			home[pair] = s.rng.IntN(2)
		}
		shards[home[pair]] = append(shards[home[pair]], e)
	}
	return shards
}
