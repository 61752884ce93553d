package main

import "fmt"

// benchCase is contenders that are measured in turn. Ratios are against the first.
type benchCase struct {
	name       string
	workload   string
	question   string // whose true answer ends the output
	contenders []contender
}

// contender is one way to answer a case's question: a peer, or a stream.
type contender struct {
	label     string // if it is not the summaries
	summaries string // none for a bare stream
	// script follows the CREATE STREAM. By default it loads the workload and asks the question.
	// {} stands for the workload's file, {-x} for that of the workload whose name goes on so, and {out} for a file of labels.
	script    string
	piped     bool // the workload is itself a script
	fed       feed // if the edges come through a pipe, and from no file
	peer      string
	workload  string // if it is not the case's
	flags     []string
	tolerance float64 // the relative error allowed
	// timed counts only the time that the contender itself reports for the question.
	timed bool
}

var peerRoles = map[string]string{
	"zeppelin": "prints the components of a binary update stream",
	"cc":       "prints the components of a text edge list",
	"tc":       "prints the triangles of a text edge list",
	"scipy":    "writes the labels of a CSV file of pairs to {out}, and prints the components",
	"duckdb":   "does the same as -scipy",
	"dndtree":  "keeps the components of update lines current from the first deletion on, and prints the last count",
	"built-cc": "times the components of rmat20, already built", "built-tc": "times its triangles", "built-bfs": "times one search of it",
	"built-cores": "times all its core numbers",
}

const (
	bare        = "a bare stream"
	noReserve   = ", EXACT(edges=0)"
	sketch      = "SKETCH CONNECTIVITY"
	unionFind   = "CONNECTIVITY"
	spanner     = "SPANNER(t=2)"
	threeAtOnce = spanner + ", " + sketch + ", WINDOW 10000"

	load     = "LOAD {} INTO g;\n"
	labels   = load + "COPY g.vertices TO {out}; SELECT components"
	fromPipe = "LOAD STDIN INTO g; COPY g.vertices TO {out}; SELECT components"
	watching = "LOAD {-start} INTO g; WATCH SELECT components FROM g EVERY 1 EDGES; LOAD {-changes} INTO g"
)

// slowCase runs only when it is named.
const slowCase = "pipe"

var sketches = []contender{
	{summaries: sketch + noReserve}, {summaries: sketch}, {summaries: sketch + "(keep=0)" + noReserve}, {label: bare}, {peer: "zeppelin"},
}

func byThreads(summaries string) []contender {
	return []contender{
		{label: "every core", summaries: summaries + noReserve},
		{label: "one thread", summaries: summaries + noReserve, flags: []string{"--threads", "1"}},
	}
}

// loaded times a question apart from the LOAD, beside a peer's on a graph that it has built.
func loaded(question, peer string) []contender {
	return []contender{timed(bare, question), {peer: peer, timed: true}}
}

func timed(label, question string) contender {
	return contender{label: label, script: load + ".timer on\nSELECT " + question + ";", timed: true}
}

var cases = []benchCase{
	{"people", "people", "components", []contender{{label: bare, script: labels}, {peer: "scipy"}, {peer: "duckdb"}}},
	{"people-files", "people", "components", []contender{
		{label: "CSV"}, {label: "Parquet", workload: "people-parquet"},
		{label: "CSV, with a WHERE that keeps every row", script: "LOAD {} INTO g WHERE weight >= 0; SELECT components"},
		{label: "Parquet, the same", workload: "people-parquet", script: "LOAD {} INTO g WHERE weight >= 0; SELECT components"},
	}},
	{"exact", "rmat20", "components", []contender{{label: bare}, {peer: "cc"}}},
	{"readme", "rmat20", "components", []contender{
		{summaries: threeAtOnce, script: load + "SELECT distance(1, 2), mincut, matching, triangles, components"},
	}},
	{"roads", "roads", "components", []contender{
		{label: bare, script: watching},
		{label: "the same on a path", script: watching, workload: "path"},
		{label: "the same on a ring", script: watching, workload: "ring"},
		{summaries: sketch + noReserve, script: watching},
		{peer: "dndtree"},
	}},
	{"dense", "dense", "components", sketches},
	{"medium", "medium", "components", sketches},
	{"sparse", "sparse", "components", sketches},
	{"components", "rmat20", "components", []contender{
		{summaries: unionFind + noReserve},
		{label: "the same, text names", summaries: unionFind + noReserve, workload: "rmat20-named"},
		{summaries: unionFind}, {peer: "cc"},
	}},
	{"triangles", "rmat20", "triangles", []contender{
		{summaries: "TRIANGLES" + noReserve, tolerance: 0.03}, {summaries: "TRIANGLES(edges=1570000)" + noReserve, tolerance: 0.03},
		{summaries: "EXACT"}, {peer: "tc"},
	}},
	{"spanner", "rmat20", "components", []contender{
		{summaries: unionFind + noReserve}, {summaries: spanner + noReserve}, {summaries: threeAtOnce + noReserve},
	}},
	{"mincut", "rmat20", "mincut", []contender{{summaries: "MINCUT" + noReserve}}},
	{"loaded-components", "rmat20", "components", loaded("components", "built-cc")},
	{"loaded-distance", "rmat20", "distance", loaded(fmt.Sprintf("distance(0, %d)", farVertex), "built-bfs")},
	{"loaded-triangles", "rmat20", "triangles", loaded("triangles", "built-tc")},
	{"loaded-cores", "rmat20", "cores", loaded("sum(core(vertex)) FROM g.vertices", "built-cores")},
	{"loaded-diameter", "rmat20", "proven", []contender{timed(bare, "(guarantee(diameter) = 'exact')::int")}},
	{"loaded-clusters", "people", "components", []contender{
		{label: "the LOAD", script: ".timer on\n" + load + ".timer off\nSELECT components", timed: true},
		timed("g.thresholds", "min(components) FROM g.thresholds"), timed("g.clusters", "count(*) FROM g.clusters"),
	}},
	{"threads-dense", "dense", "components", byThreads(sketch)},
	{"threads-medium", "medium", "components", byThreads(sketch)},
	{"threads-text", "rmat20", "components", byThreads(unionFind)},
	{"scale", "medium", "components", []contender{
		{label: "10M updates", summaries: sketch + noReserve, workload: "medium-tenth"}, {label: "100M updates", summaries: sketch + noReserve},
	}},
	{"scale-people", "people", "components", []contender{
		{label: "1M records", script: labels, workload: "people-tenth"}, {label: "10M records", script: labels},
	}},
	{"scale-roads", "roads", "components", []contender{
		{label: "100,000 vertices and changes", script: watching, workload: "roads-tenth"}, {label: "1M of each", script: watching},
	}},
	{slowCase, "", "components", []contender{
		{label: "50M edges on 2.5M vertices", script: fromPipe, fed: feed{2_500_000, 50_000_000}},
		{label: "500M edges on 25M vertices", script: fromPipe, fed: feed{25_000_000, 500_000_000}},
	}},
	{"statements", "statements", "components", []contender{
		{label: "1M statements, 100 vertices", piped: true}, {label: "1M statements, 100,000 vertices", piped: true, workload: "statements-large"},
	}},
}

func caseNames() (names []string) {
	for _, c := range cases {
		names = append(names, c.name)
	}
	return names
}
