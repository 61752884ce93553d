package main

// benchCase is contenders that are measured in turn. Ratios are against the first.
type benchCase struct {
	name       string
	workload   string
	question   string // components or triangles
	contenders []contender
}

// contender is one way to answer a case's question: a peer, or a stream.
type contender struct {
	label     string // if it is not the summaries
	summaries string
	peer      string
	workload  string // if it is not the case's
	flags     []string
	tolerance float64 // the relative error allowed
}

var peerRoles = map[string]string{
	"zeppelin": "prints the components of a binary update stream",
	"cc":       "prints the components of a text edge list",
	"tc":       "prints the triangles of a text edge list",
}

const (
	sketch      = "SKETCH CONNECTIVITY"
	unionFind   = "CONNECTIVITY"
	threeAtOnce = "SPANNER(t=2), SKETCH CONNECTIVITY, WINDOW 10000"
)

var sketches = []contender{{summaries: sketch}, {summaries: sketch + "(keep=0)"}, {peer: "zeppelin"}}

func byThreads(summaries string) []contender {
	return []contender{
		{label: "every core", summaries: summaries},
		{label: "one thread", summaries: summaries, flags: []string{"--threads", "1"}},
	}
}

var cases = []benchCase{
	{"dense", "dense", "components", sketches},
	{"medium", "medium", "components", sketches},
	{"sparse", "sparse", "components", sketches},
	{"components", "rmat20", "components", []contender{
		{summaries: unionFind},
		{label: "the same, text names", summaries: unionFind, workload: "rmat20-named"},
		{peer: "cc"},
	}},
	{"triangles", "rmat20", "triangles", []contender{
		{summaries: "TRIANGLES(edges=1570000)", tolerance: 0.03}, {summaries: "EXACT"}, {peer: "tc"},
	}},
	{"three", "rmat20", "components", []contender{{summaries: "SPANNER(t=2)"}, {summaries: sketch}, {summaries: threeAtOnce}}},
	{"threads-dense", "dense", "components", byThreads(sketch)},
	{"threads-medium", "medium", "components", byThreads(sketch)},
	{"threads-text", "rmat20", "components", byThreads(unionFind)},
	{"scale", "medium", "components", []contender{
		{label: "10M updates", summaries: sketch, workload: "medium-tenth"}, {label: "100M updates", summaries: sketch},
	}},
	{"statements", "statements", "components", []contender{
		{label: "1M statements, 100 vertices"}, {label: "1M statements, 100,000 vertices", workload: "statements-large"},
	}},
}

func caseNames() (names []string) {
	for _, c := range cases {
		names = append(names, c.name)
	}
	return names
}
