package input

import (
	"bytes"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/summary/names"
	"github.com/edgewise/edgewise/internal/summary/update"
)

const (
	graphML = `<?xml version="1.0" encoding="ISO-8859-1"?><!-- c -->
<graphml xmlns:y="y"><key id="w" for="edge" attr.name="Weight"><default>2</default></key><key id="k" for="edge" attr.name="kind"/>
<graph><edge source="a&amp;" target="Zo` + "\xeb" + `"><data key="w"> 3 </data><data key="k"><y:node id="no"/>x</data></edge>
<node id="a&amp;"/><node id="Zo&#235;"><graph><node id="in"/></graph></node><edge source="in" target="a&amp;"/></graph></graphml>`
	gexf = `<gexf><graph><attributes class="edge"><attribute id="0" title="km"/></attributes><nodes><node id="1" label="x"/><node id="2"/><node id="3"/></nodes>
<edges><edge source="1" target="2" weight="4"><attvalues><attvalue for="0" value="9"/></attvalues></edge></edges></graph></gexf>`
	gml = "Creator \"x\"\ngraph [ # c\n node [ id 0 label \"Zo&#235; R&copy\" graphics [ id 9 ] ] node [ id 1 ] node [ id 2 name \"c\" ]\n edge [ source 0 target 1 value 2 ] ]"
	dot = `/* c */ strict digraph "G" { rankdir=LR; node [shape=box] edge [weight=2]
	a:p:n -> {b; "c \"d\"" + "e"} -> <<b>f</b>> [weight=3] // c
	subgraph s { edge [weight=5]; -1.5 -> a }; a -> b; b -> a; lone }`
	pajek    = "% c\n*Network n\n*Vertices 4\n1 \"Ann Lee\" 0.1 0.2\n2 bo\n*Arcs :1 \"r\"\n1 2 2.5 c Red\n*Edgeslist\n3 1 2\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n"
	nodeLink = `{"links":[{"source":"a","target":[0, 1],"weight":2}],"graph":{"name":"nodes"},"nodes":[{"id":"a"},{"id":[0,1]},{"id":7}]}`
)

func TestDocuments(t *testing.T) {
	checkExamples(t, []example{
		{about: "GraphML", name: "a", text: graphML, want: "a&>Zoë:3 in>a&:2", vertices: 3, reads: "graphml"},
		{about: "WHERE on an attribute", name: "a", text: graphML, where: "kind = 'x'", want: "a&>Zoë:3", vertices: 3},
		{about: "an attribute that no edge has", name: "a", text: graphML, options: "weight=wieght", fails: "did you mean weight"},
		{about: "igraph's names", name: "a", text: `<graphml><key id="v_name" for="node" attr.name="name"/><graph><node id="n0"><data key="v_name">x</data></node><node id="n1"/><edge source="n0" target="n1"/></graph></graphml>`, want: "x>n1"},
		{about: "a node that is missing", name: "a", text: `<graphml><graph><node id="a"/><edge source="a" target="b"/></graph></graphml>`, want: "a>b", warns: "no node has"},
		{about: "a bad weight has its line", name: "a", text: strings.Replace(graphML, " 3 ", "x", 1), fails: "a:3...not a number"},
		{about: "truncated XML", name: "a", text: graphML[:len(graphML)-5], fails: "a:4...truncated"},
		{about: "an outside entity", name: "a", text: `<!DOCTYPE graphml [<!ENTITY e SYSTEM "secret.txt">]><graphml><graph><node id="&e;"/></graph></graphml>`, fails: "not expanded"},
		{about: "deep XML", name: "a", text: "<graphml>" + strings.Repeat("<a>", 300), fails: "limit of 256"},
		{about: "a hyperedge", name: "a", text: "<graphml><graph><hyperedge/></graph></graphml>", fails: "hyperedge"},
		{about: "GEXF", name: "a", text: gexf, want: "1>2:4", vertices: 3},
		{about: "another weight", name: "a", text: gexf, options: "weight=km", want: "1>2:9"},
		{about: "GML", name: "a", text: gml, want: "Zoë R&copy>1:2", vertices: 3},
		{about: "two nodes with one label", name: "a", text: `graph [ node [ id 1 label "x" ] node [ id 2 label "x" ] edge [ source 1 target 2 ] ]`, want: "x>x#2", warns: "labelled x"},
		{about: "truncated GML", name: "a", text: gml[:len(gml)-1], fails: "truncated"},
		{about: "deep GML", name: "a", text: "graph [" + strings.Repeat(" a [", 300), fails: "limit of 256"},
		{about: "DOT", name: "a", text: dot, want: `a>b:3 a>c "d"e:3 b><b>f</b>:3 c "d"e><b>f</b>:3 -1.5>a:5 b>a:2`, vertices: 6},
		{about: "DOT on one line", name: "a", text: "graph{a--b--c}", want: "a>b b>c"},
		{about: "bad DOT", name: "a", text: "graph {\na -- ;}", fails: "a:2...a name was expected"},
		{about: "deep DOT", name: "a", text: "graph " + strings.Repeat("{ ", 300), fails: "limit of 256"},
		{about: "Pajek", name: "a", text: pajek, want: "Ann Lee>bo:2.5 3>Ann Lee 3>bo", vertices: 4, warns: "taken as 1"},
		{about: "a Pajek matrix", name: "a", text: "*Vertices 3\n*Matrix\n0 2 0\n2 0 0\n1 0 0\n", want: "1>2:2 3>1"},
		{about: "a Pajek vertex too many", name: "a", text: "*Vertices 2\n*Edges\n1 3\n", fails: "a:3...not one of them"},
		{about: "Pajek's word alone", name: "a", text: "*Vertices 200000000\n", fails: "limit"},
		{about: "node-link", name: "a", text: nodeLink, want: "a>[0,1]:2", vertices: 3},
		{about: "links by place", name: "a", text: `{"nodes":[{"name":"x"},{"name":"y"}],"links":[{"source":1,"target":0,"value":3}]}`, want: "y>x:3", vertices: 2},
		{about: "Python's NaN", name: "a", text: `{"nodes":[{"id":"NaNa","age":NaN},{"id":"\"N"}],"links":[{"source":"NaNa","target":"\"N","weight":NaN}]}`, want: `NaNa>"N`},
		{about: "links by name", name: "a", text: `{"nodes":[{"name":"x"},{"name":"y"}],"links":[{"source":"x","target":"y"}]}`, want: "x>y", vertices: 2},
		{about: "elements", name: "a", text: `{"elements":{"nodes":[{"data":{"id":"x"}},{"data":{"id":"y"}}],"edges":[{"data":{"source":"x","target":"y"}}]}}`, want: "x>y"},
		{about: "nodes by key", name: "a", text: `{"graph":{"nodes":{"x":{},"y":{},"z":{}},"edges":[{"source":"x","target":"y"}]}}`, want: "x>y", vertices: 3},
		{about: "a record with a list is no document", name: "a", text: `{"src":1,"dst":2,"links":[]}`, want: "1>2"},
		{about: "truncated JSON", name: "a", text: nodeLink[:len(nodeLink)-1], fails: "truncated"},
		{about: "deep JSON", name: "a", text: `{"nodes":[],"x":` + strings.Repeat("[", 300), fails: "limit of 256"},
		{about: "adjlist", name: "a.adjlist", text: "# c\na b c\nb\nd\n", want: "a>b a>c", vertices: 4},
		{about: "with colons and commas", name: "a", text: "a: b, c\nd:\n", options: "format=adjlist", want: "a>b a>c", vertices: 4},
		{about: "SIF", name: "a.sif", text: "a x\tpp\tb\tc\nc\tpd\td\ne\n", where: "interaction = 'pp'", want: "a x>b a x>c"},
		{about: "a matrix as R writes it", name: "a.csv", text: "\"a\",\"b\",\"c\"\n\"a\",0,2,0\n\"b\",2,0,NA\n\"c\",0,3,0\n", want: "a>b:2 c>b:3"},
		{about: "in another order and encoding", name: "a.csv", text: ",b,Zo\xeb,\nZo\xeb,2,0,\nb,0,2,\n", options: "format=matrix", want: "Zoë>b:2", warns: "1252"},
		{about: "a matrix with no labels", name: "a", text: "0 1 0\n1 0 0\n0 0 0\n", options: "format=matrix", want: "0>1", vertices: 3},
		{about: "a matrix of two kinds", name: "a.csv", text: ",x,y\na,1,0\n", options: "format=matrix", want: "a>x", vertices: 3},
		{about: "a matrix cut short", name: "a", text: "0 1 0\n1 0 0\n", options: "format=matrix", fails: "another number of rows"},
		{about: "a labelled one cut short", name: "a.csv", text: ",a,b,c\na,0,1,0\nb,1,0,1\n", fails: "shorter"},
	})
}

func TestALargeDocumentIsReadInChunks(t *testing.T) {
	document := "graph {\n" + strings.Repeat("left -- right\n", 30_000)
	if r, report, err := readFiles(t, "", 3, writeFile(t, "a.dot", document+"}")); err != nil || len(r.updates) != 30_000 || report.Rows != 30_000 {
		t.Errorf("%d updates, %+v, %v", len(r.updates), report, err)
	}
	_, _, err := readFiles(t, "", 3, writeFile(t, "a.dot", document+"a -- b [weight=x]\n"+document[len("graph {"):]+"}"))
	checkError(t, err, "a.dot:30002...not a number")
	_, _, err = readFiles(t, "", 1, writeFile(t, "a.gz", gzipped("<graphml><graph><node id='"+strings.Repeat("x", 17<<20))))
	checkError(t, err, "limit of 16 MiB")
}

func TestSpecifications(t *testing.T) {
	const edges, zeros = "1 2\n", "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"
	var packed bytes.Buffer
	w, _ := xz.NewWriter(&packed)
	w.Write([]byte(edges))
	w.Close()
	encoder, _ := zstd.NewWriter(nil)
	besideTar, besideZip := archives("X/X_edge_names.txt", "a\n", "X/X_edges.txt", "a\n", "X/X.mtx", "2 2 1\n1 2\n", "X/X_b.txt", "b\n")
	aloneTar, aloneZip := archives("X/X_labels.txt", "a\n", "X/X_A.txt", "1, 2\n", "X/X_graph_indicator.txt", "a\n")
	workbook := fixture(t, "calls.xlsx")
	checkExamples(t, []example{
		{about: "KONECT counts copies", name: "a", text: "% sym positive\n% 2 3 3\n1 2 2\n2 3 1\n", want: "1>2 1>2 2>3"},
		{about: "too many of them", name: "a", text: "% sym positive\n1 2 99999999\n", fails: "limit...columns="},
		{about: "DIMACS counts twice", name: "a.col", text: "p edge 2 2\ne 1 2\n", want: "1>2"},
		{about: "or is cut in half", name: "a.clq", text: "p edge 2 2\ne 1 2\n", want: "1>2", warns: "truncated"},
		{about: "METIS sizes", name: "a.graph", text: "3 1 100\n7 2\n8 1\n9\n", want: "1>2", vertices: 3},
		{about: "METIS sizes, unnamed", name: "a", text: "3 1 100\n7 2\n8 1\n9\n", want: "1>2", vertices: 3},
		{about: "METIS sizes and weights", name: "a.graph", text: "2 1 111 2\n7 0 0 2 5\n8 0 0 1 5\n", want: "1>2:5"},
		{about: "Fortran", name: "a.mtx", text: "2 2 1\n1 2 -1.5D+01\n", want: "1>2:-15"},
		{about: "xz", name: "a", text: packed.String(), want: "1>2"},
		{about: "truncated xz", name: "a", text: packed.String()[:packed.Len()-9], fails: "xz data"},
		{about: "padded gzip", name: "a", text: gzipped(edges) + zeros, want: "1>2"},
		{about: "more after the padding", name: "a", text: gzipped(edges) + zeros + "x", fails: "damaged"},
		{about: "padded zstd", name: "a", text: string(encoder.EncodeAll([]byte(edges), nil)) + zeros, want: "1>2"},
		{about: "companions in a tar", name: "a", text: gzipped(besideTar) + zeros, want: "1>2"},
		{about: "companions in a zip", name: "a", text: besideZip + zeros, want: "1>2"},
		{about: "only companions in a tar", name: "a", text: aloneTar, want: "1>2"},
		{about: "only companions in a zip", name: "a", text: gzipped(aloneZip), want: "1>2"},
		{about: "a workbook", name: "a", text: workbook, want: `Lee, Ann>Zoë:0.1@2024-03-04T10:30:00 #7>7:2@2024-03-05 100000>say "hi":1e-07@2024-03-06`, warns: "not April"},
		{about: "its second sheet", name: "a", text: workbook, options: "sheet=april", want: "x>y"},
		{about: "a sheet that it lacks", name: "a", text: workbook, options: "sheet=Mrach", fails: "did you mean March"},
	})
}

func FuzzGraphML(f *testing.F) { fuzzReader(f, "format=graphml", graphML) }
func FuzzGEXF(f *testing.F)    { fuzzReader(f, "format=gexf", gexf) }
func FuzzGML(f *testing.F)     { fuzzReader(f, "format=gml", gml) }
func FuzzDOT(f *testing.F)     { fuzzReader(f, "format=dot", dot) }
func FuzzPajek(f *testing.F)   { fuzzReader(f, "format=pajek", pajek, "*Vertices 3 1\n*Matrix\n1 0\n") }
func FuzzNodeLink(f *testing.F) {
	fuzzReader(f, "format=node-link", nodeLink, `{"nodes":["a",{}],"edges":[[0,1,{"weight":1}]]}`)
}
func FuzzAdjacencyList(f *testing.F) { fuzzReader(f, "format=adjlist", "a b \"c d\"\n", "a: b, c\n") }
func FuzzSIF(f *testing.F)           { fuzzReader(f, "format=sif", "a pp b c\nd\n") }
func FuzzMatrix(f *testing.F)        { fuzzReader(f, "format=matrix", ",a,b\na,0,1\nb,1,0\n", "0 1\n1 0\n") }
func FuzzVertices(f *testing.F)      { fuzzReader(f, "format=vertices", "id,name\n1,a\n", "a\nb\n") }

func FuzzRecords(f *testing.F) {
	fuzzReader(f, "id=id keys=a,k=b null=NA", "id,a,b,is_deleted\n1,\"x\\\"\",NA,0\n2,\\N,y,1\n", `{"id":1,"a":"x"}`)
}

func FuzzDebezium(f *testing.F) {
	fuzzReader(f, "format=debezium", `{"payload":{"op":"u","before":{"src":1,"dst":2},"after":{"src":1,"dst":3}}}`+"\nnull\n")
}

func FuzzSheet(f *testing.F) {
	f.Add(`<worksheet><row r="2"><c r="B2" t="s"><v>0</v></c><c t="inlineStr"><is><t>a_x000D_</t></is></c><c s="1"><v>4.5</v></c></row></worksheet>`, `<sst><si><t>x</t></si></sst>`)
	f.Fuzz(func(t *testing.T, sheet, shared string) {
		_, workbook := archives("xl/workbook.xml", `<w><sheet name="s" id="1"/></w>`, "xl/_rels/workbook.xml.rels", `<r Id="1" Type="/worksheet" Target="s.xml"/>`,
			"xl/styles.xml", `<cellXfs><xf/><xf numFmtId="14"/></cellXfs>`, "xl/s.xml", sheet, "xl/sharedStrings.xml", shared)
		dict := names.New(1)
		_, err := Read(t.Context(), Request{Stdin: strings.NewReader(workbook), Names: dict}, func(b *update.Batch) error { return checkBatch(t, b, dict) })
		if _, explained := err.(*problem.Error); err != nil && !explained {
			t.Fatalf("an error of type %T: %v", err, err)
		}
	})
}
