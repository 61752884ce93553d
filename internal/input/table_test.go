package input

import (
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/input/text"
)

func TestEdgeLists(t *testing.T) {
	checkExamples(t, []example{
		{about: "comment marks count only at the start", name: "a.txt", text: "% k\n # note\np#1 q%\n", want: "p#1>q%"},
		{about: "numbers are names", name: "a.txt", text: "7 007\n4000000000 18446744073709551617\n-3 +3\n", want: "7>007 4000000000>18446744073709551617 -3>+3", vertices: 6},
		{about: "SNAP", name: "a.txt", text: "# Nodes: 3\r\n# FromNodeId\tToNodeId\r\n1\t2\r\n2\t3\r\n", want: "1>2 2>3", reads: "edgelist, columns src,dst"},
		{about: "SNAP with signs", name: "a.txt", text: "# FromNodeId\tToNodeId\tSign\n1\t2\t-1\n", want: "1>2:-1"},
		{about: "a header in a comment", name: "a.csv", text: "# source, target, time\n1,2,86400\n", want: "1>2@1970-01-02"},
		{about: "every line end", name: "a.txt", text: "1 2\r2 3\r\n\r\n  \n3 4\n4\r", fails: "a.txt:6:...1 field and needs 2...row: 4"},
		{about: "padding", name: "a.txt", text: "  1   2 \n10\t\t3\t\n4 \t5", want: "1>2 10>3 4>5"},
		{about: "aligned with tabs", name: "a.txt", text: "ann\t\tbo\ncatherine\tbo\n", want: "ann>bo catherine>bo"},
		{about: "a tab before the weight only", name: "a.txt", text: "1 2\t0.5\n2 3\t4\n", want: "1>2:0.5 2>3:4"},
		{about: "names with spaces between tabs", name: "a.txt", text: "New York\tRoute 66\na\tb\n", want: "New York>Route 66 a>b", reads: "tsv"},
		{about: "quoted names between blanks", name: "a.txt", text: "\"New York\" \"a \"\"b\"\"\" 2\n", want: `New York>a "b":2`},
		{about: "repeats and loops are passed on", name: "a.txt", text: "1 2\n2 1\n1 2\n3 3\n", want: "1>2 2>1 1>2 3>3"},
		{about: "letters that DIMACS uses", name: "a.txt", text: "c a\np e\ne 1\n", want: "c>a p>e e>1"},
		{about: "an empty file", name: "a.txt", reads: "no rows"},
		{about: "only comments", name: "a.txt", text: "# nothing\n\n", reads: "no rows"},
		{about: "skipped rows", name: "a.txt", options: "on_error=skip", text: "1 2\nx\n2 4 NaN\n2 3\n", want: "1>2 2>3", vertices: 3, says: "a.txt:3: the weight"},
		{about: "update lines", name: "a.txt", text: "+ 1 2\n2 3\n- 1 2\n- 1 9\n", want: "1>2 2>3 -1>2 -?", vertices: 3},
		{about: "a deletion before the insertion", name: "a.txt", text: "- a b\n+ a b 2\n- a b 2\n", want: "-? a>b:2 -a>b:2"},
		{about: "a shard", name: "a.txt", options: "partial=true", text: "- 1 9\n", want: "-1>9", vertices: 2},
		{about: "a sign needs two names", name: "a.txt", text: "+ 1 2\n- 1\n", fails: "a.txt:2:"},
		{about: "op words", name: "a.txt", options: "columns=op,src,dst", text: "ADD a b\n+1 b c\nremove a b\n0 b c\n", want: "a>b b>c -a>b -b>c"},
		{about: "an unknown op", name: "a.txt", options: "columns=op,src,dst", text: "add a b\nflip a b\n", fails: `a.txt:2:..."flip" is not an op`},
		{about: "ops that were not announced", name: "a.txt", text: "add 1 2\ndelete 1 2\n", want: "add>1:2 delete>1:2", says: "columns='op,src,dst'"},
		{about: "weights like times", name: "a.txt", text: "1 2 1082040961\n", want: "1>2:1.082040961e+09", says: "columns='src,dst,time'"},
		{about: "times first", name: "a.txt", text: "1082040961 1 2\n", want: "1082040961>1:2", says: "columns='time,src,dst'"},
		{about: "roles by position", name: "a.txt", options: "columns=time,_,dst,src", text: "86400 x 1 2 y\n", want: "2>1@1970-01-02"},
		{about: "a date and a clock between blanks", name: "a.txt", options: "columns=time,src,dst", text: "2024-03-04 10:30:00 +0100 a b\n", want: "a>b@2024-03-04T09:30:00"},
		{about: "a label", name: "a.txt", text: "1 2 is friend of\n2 3 likes\n", want: "1>2 2>3", says: "column 3"},
		{about: "a bad weight", name: "a.txt", text: "1 2 3\n2 3 x\n", fails: `a.txt:2:..."x" is not a number`},
		{about: "an infinite weight", name: "a.txt", text: "1 2 1e999\n", fails: "a.txt:1:...finite"},
		{about: "a missing weight", name: "a.txt", text: "1 2 3\n2 3\n", want: "1>2:3 2>3", says: "a.txt:2: the weight is missing"},
		{about: "no weights wanted", name: "a.txt", options: "weight=", text: "1 2 3\n", want: "1>2"},
		{about: "an adjacency list", name: "a.txt", text: "a b\nb c\nc d e f\n", fails: "a.txt:3:...4 fields"},
		{about: "decimal commas between blanks", name: "a.txt", text: "a b 1,5\nb c 2,25\n", want: "a>b:1.5 b>c:2.25"},
		{about: "commas in names", name: "a.txt", text: "Bath,_UK Ely\nEly,_UK Rye,_UK\n", want: "Bath,_UK>Ely Ely,_UK>Rye,_UK"},
		{about: "bars that could be in names", name: "a.txt", text: "a|1 b|2\n", want: "a>1 b:2", says: "delimiter=' '"},
		{about: "signs under a header", name: "a.txt", text: "src dst weight\n+ 1 2\n- 1 2 4\n", want: "1>2 -1>2:4"},
		{about: "signs under a comment", name: "a.txt", text: "# src dst weight\n+ 1 2\n- 1 2\n", want: "1>2 -1>2"},
		{about: "a column that is not there", name: "a.txt", options: "columns=src,dst,_,time", text: "1 2 3\n", want: "1>2", says: "column 4"},
		{about: "counts passed over", name: "a.txt", options: "header=true", text: "3 1\n1 2 5\n", want: "1>2:5"},
		{about: "a matrix of bits", name: "a.txt", text: "0 1 1\n1 0 1\n1 1 1\n", want: "0>1 1>0 1>1", says: "adjacency matrix"},
		{about: "arrows", name: "a.txt", text: "a -> b\nb -> c\n", want: "a>b b>c"},
		{about: "networkx", name: "a.edgelist", text: "1 2 {}\n2 3 {'color': 'red', 'weight': 2}\n3 4 {'weight': np.float64(0.5), 'x': 1}\n", want: "1>2 2>3:2 3>4:0.5", says: "weight is missing"},
		{about: "networkx with commas", name: "a.csv", options: "weight=km", text: "a,b,{'weight': 2, 'km': 7}\n", want: "a>b:7"},
		{about: "numpy", name: "a.txt", options: "ids=whole", text: "1.000000000000000000e+00 2.500000000000000000e+01\n", want: "1>25"},
		{about: "floats stay as written", name: "a.txt", text: "1 1.0\n", want: "1>1.0", says: "ids='whole'"},
		{about: "a line of counts", name: "a.txt", text: "4 4\n1 2\n2 3\n3 4\n4 1\n", want: "4>4 1>2 2>3 3>4 4>1", says: "header=true"},
		{about: "a long name", name: "a.txt", text: "a b\na " + strings.Repeat("x", 70_000) + "\n" + strings.Repeat("a b\n", 30), fails: "a.txt:2:...limit"},
		{about: "both directions", name: "a.txt", text: "1 2\n2 3\n2 1\n3 2\n", want: "1>2 2>3 2>1 3>2", says: "symmetric=true"},
		{about: "symmetric", name: "a.txt", options: "symmetric=true", text: "b a 2\nc c 1\na b 2\n", want: "c>c a>b:2", says: "dropped 1 row"},
		{about: "not symmetric", name: "a.txt", options: "symmetric=true", text: "1 2\n2 1\n2 3\n", fails: "not every edge"},
		{about: "symmetric but for weights", name: "a.txt", options: "symmetric=true", text: "1 2 1\n2 1 2\n", fails: "differ in weight"},
	})
}

func TestHeaders(t *testing.T) {
	checkExamples(t, []example{
		{about: "names are an edge", name: "a.csv", text: "cy,di\ndi,ed\n", want: "cy>di di>ed"},
		{about: "numbered names are an edge", name: "a.txt", text: "node1 node2\nnode3 node4\n", want: "node1>node2 node3>node4"},
		{about: "letters are an edge", name: "a.txt", text: "u v\nx y\n", want: "u>v x>y"},
		{about: "a vertex named source", name: "a.txt", text: "source a 3\na sink 2\n", want: "source>a:3 a>sink:2"},
		{about: "from and to among words", name: "a.txt", text: "a b\nb c\nc d\nfrom to\n", want: "a>b b>c c>d from>to"},
		{about: "any case and order", name: "a.csv", text: "WEIGHT , Note, To ,FROM\n2,x,a,b\n", want: "b>a:2", reads: "src=FROM dst=To weight=WEIGHT, passing over Note"},
		{about: "longer names", name: "a.csv", text: "src_port,dst_port,src_ip,dst_ip\n1,2,a,b\n", want: "a>b"},
		{about: "Neo4j", name: "a.csv", text: ":START_ID,weight:float,:END_ID,:TYPE\na,2,b,KNOWS\n", want: "a>b:2"},
		{about: "numbered columns", name: "a.csv", text: "id_1,id_2\n0,5\n", want: "0>5"},
		{about: "u and v over numbers", name: "a.txt", text: "u v w\n1 2 3\n", want: "1>2:3"},
		{about: "Gephi", name: "a.csv", text: "Source,Target,Type,Id,Label,timeset,Weight\n1,0,Undirected,0,,,2.0\n", want: "1>0:2"},
		{about: "pandas with its index", name: "a.csv", text: ",source,target\n0,a,b\n1,b,c\n", want: "a>b b>c"},
		{about: "pandas with an index and other names", name: "a.csv", options: "header=true", text: ",x,y\n0,a,b\n", want: "a>b"},
		{about: "pandas with an index and no header", name: "a.csv", text: "0,a,b\n1,b,c\n2,x,y\n", want: "0>a 1>b 2>x", warns: "columns='_,src,dst'"},
		{about: "pandas with an index, numbers and no header", name: "a.csv", text: "0,7,8,0.5\n1,8,9,2\n2,5,6,1\n", want: "0>7:8 1>8:9 2>5:6", warns: "columns='_,src,dst,weight'"},
		{about: "an index passed over", name: "a.csv", options: "columns=_,src,dst", text: "0,a,b\n1,b,c\n2,x,y\n", want: "a>b b>c x>y"},
		{about: "a path is no index", name: "a.csv", text: "0,1,5\n1,2,6\n2,3,7\n", want: "0>1:5 1>2:6 2>3:7"},
		{about: "pandas with unnamed columns", name: "a.csv", text: "0,1\nann,bob\nbob,cy\n", want: "0>1 ann>bob bob>cy", warns: "header=true"},
		{about: "unnamed columns passed over", name: "a.csv", options: "header=true", text: "0,1\nann,bob\nbob,cy\n", want: "ann>bob bob>cy"},
		{about: "pandas with floats at one end", name: "a.csv", text: "src,dst\n1,2.0\n2,3.0\n", want: "1>2 2>3", vertices: 3, says: "ids='text'"},
		{about: "R with row names", name: "a.txt", text: "\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", want: "a>b b>c"},
		{about: "R's missing value", name: "a.csv", text: "from,to\na,NA\n", want: "a>NA", says: "null='NA'"},
		{about: "a title", name: "a.csv", text: "Calls from Ann to Bo\nExported,today\n\nfrom,to\na,b\n", want: "a>b", says: "2 rows above"},
		{about: "a title between blanks", name: "a.txt", text: "Calls from Ann to Bo\nsrc dst\na b\n", want: "a>b", says: "1 row above"},
		{about: "a title as wide as the table", name: "a.csv", text: "Report,March\nsrc,dst\na,b\n", fails: "a.csv:2:...header=true"},
		{about: "unknown names over numbers", name: "a.csv", text: "x,y\n1,2\n2,3\n3,4\n", fails: "a.csv:1:...src='...dst='"},
		{about: "unknown names and a weight", name: "a.csv", text: "hero,villain,weight\na,b,1\n", fails: "a.csv:1:...src='"},
		{about: "words that never come again", name: "a.csv", text: "who,whom\na,b\nb,c\n", want: "who>whom a>b b>c", says: "header=true"},
		{about: "a labelled matrix", name: "a.csv", text: ",a,b\na,0,1\nb,1,0\n", want: "a>b"},
		{about: "a column of signs", name: "a.csv", text: "x,src,dst\n+,a,b\n-,a,b\n", want: "a>b -a>b"},
		{about: "a vertex named as a sign", name: "a.csv", text: "src,dst,weight\n-,b,2\n", want: "->b:2"},
		{about: "a year in the header", name: "a.csv", text: "source,target,2019\na,b,5\n", want: "a>b"},
		{about: "an edge from source to target", name: "a.txt", text: "source target 5\nsource a 1\n", want: "source>target:5 source>a"},
		{about: "one end missing", name: "a.csv", text: "target,note\na,b\n", fails: "a.csv:1:...src='"},
		{about: "roles by name", name: "a.csv", options: "src=villain dst=Hero weight=n", text: "hero,villain,n\na,b,4\n", want: "b>a:4"},
		{about: "a misspelt name", name: "a.csv", options: "src=vilain dst=hero", text: "hero,villain\na,b\n", fails: "did you mean villain?"},
		{about: "columns pass over a header", name: "a.csv", options: "columns=dst,src,time", text: "x,y,z\na,b,86400\n", want: "b>a@1970-01-02"},
		{about: "header=false", name: "a.csv", options: "header=false", text: "from,to\na,b\n", want: "from>to a>b"},
		{about: "only a header", name: "a.csv", text: "src,dst\n", reads: "src=src"},
		{about: "files that were joined", name: "a.csv", text: "src,dst\na,b\n\ufeffsrc,dst\nb,c\n", want: "a>b b>c", says: "repeating the header"},
		{about: "ops by name", name: "a.csv", text: "action,src,dst\nadd,a,b\nremove,a,b\n", want: "a>b -a>b"},
		{about: "a type that is no op", name: "a.csv", text: "src,dst,type\na,b,0\n", want: "a>b"},
	})
}

func TestSpreadsheets(t *testing.T) {
	checkExamples(t, []example{
		{about: "quotes", name: "a.csv", text: "src,dst\n\"Ng, Al\", \"5\"\" disk\" \n\" a \",\"b\nc\"\nO'Hara,\"Al\" Ng\n", want: "Ng, Al>5\" disk  a >b\nc O'Hara>\"Al\" Ng"},
		{about: "lines inside quotes count", name: "a.csv", text: "src,dst\na,\"b\n\nc\"\nd,\n", fails: "a.csv:5: dst is empty (row: d,)"},
		{about: "an open quote", name: "a.csv", text: "src,dst\na,\"b\nc,d\n", fails: "a.csv:2:...quote"},
		{about: "quotes as letters", name: "a.tsv", options: "quote=", text: "\"a\tb\n", want: "\"a>b"},
		{about: "guarded formulas", name: "a.csv", text: "src,dst,weight\n'=1+1,''@x,1\n'-,'a,1\n\"#tag\",-5,1\n", want: "=1+1>'@x ->'a #tag>-5"},
		{about: "hashtags", name: "a.csv", text: "src,dst\n#go,#rust\n", says: "a.csv:2: 1 line that could be rows"},
		{about: "empty rows and columns", name: "a.csv", text: ",,\nsrc,dst,\na,b,\n,,\n \nb,c\n,,\n", want: "a>b b>c"},
		{about: "an unquoted comma", name: "a.csv", text: "src,dst,weight\na,b,1,5\n", fails: "a.csv:2:...4 fields"},
		{about: "a row of totals", name: "a.csv", text: "src,dst,weight\na,b,1\nTotal,,1\n", fails: "a.csv:3: dst is empty"},
		{about: "Excel's line that names the delimiter", name: "a.csv", text: "sep=|\na,1|b\n", want: "a,1>b"},
		{about: "semicolons and names with commas", name: "a.csv", text: "Ng, Al;Wu, Bo\n", want: "Ng, Al>Wu, Bo", says: "delimiter=','"},
		{about: "semicolons in a later column", name: "a.csv", text: "a,b,x;y\n", want: "a>b", says: "delimiter=';'"},
		{about: "bars and decimal commas", name: "a.txt", text: "a|b|1,5\n", want: "a>b:1.5"},
		{about: "a longer delimiter", name: "a.dat", options: "delimiter=::", text: "a:1::b::2\n", want: "a:1>b:2"},
		{about: "decimal commas", name: "a.csv", text: "From;To;Weight\na;b;1,5\nb;c;1.250\nc;d;\u22121\u00a0234,5\n;;\n", want: "a>b:1.5 b>c:1250 c>d:-1234.5", reads: "decimal commas"},
		{about: "numbers as they are typed", name: "a.csv", text: "a,b,(1.5)\nb,c,2-\nc,d,\uff11\uff12\n", want: "a>b:-1.5 b>c:-2 c>d:12"},
		{about: "hexadecimal", name: "a.csv", text: "src,dst,weight\na,b,0x1p4\n", fails: "not a number"},
		{about: "a title and no header", name: "a.csv", text: "Calls\n\na,b\n", want: "a>b", says: "the title"},
		{about: "thousands", name: "a.csv", text: "src,dst,weight\na,b,\"1,250\"\nb,c,2.5\n", want: "a>b:1250 b>c:2.5"},
		{about: "a comma that could be either", name: "a.csv", text: "src;dst;weight\na;b;1,250\n", fails: "a.csv:2:...decimal=','"},
		{about: "the option that settles it", name: "a.csv", options: "decimal=,", text: "src;dst;weight\na;b;1,250\n", want: "a>b:1.25"},
		{about: "both decimal marks", name: "a.csv", text: "src;dst;weight\na;b;1,5\na;b;2,5\na;b;3.5\n", fails: "a.csv:4:...decimal mark"},
		{about: "a date that could be either", name: "a.csv", text: "src,dst,date\na,b,03/04/2024\n", fails: "a.csv:2:...time_format='dmy'"},
		{about: "another date settles it", name: "a.csv", text: "src,dst,date\na,b,03/04/2024\na,b,13/04/2024\n", want: "a>b@2024-04-03 a>b@2024-04-13", says: "dmy"},
		{about: "the month first", name: "a.csv", options: "time_format=mdy", text: "src,dst,date\na,b,03/04/2024 1:05 PM\n", want: "a>b@2024-03-04T13:05:00"},
		{about: "date and time apart", name: "a.csv", text: "Date,Time,From,To\n2024-03-04,10:30,a,b\n", want: "a>b@2024-03-04T10:30:00", says: ""},
		{about: "milliseconds", name: "a.csv", text: "src,dst,ts\na,b,1709510400500\n", want: "a>b@2024-03-04T00:00:00.5", says: "milliseconds"},
		{about: "dates without dashes", name: "a.csv", text: "src,dst,date\na,b,20240304\n", want: "a>b@2024-03-04", says: "yyyymmdd"},
		{about: "serial dates", name: "a.csv", text: "src,dst,date\na,b,45355\n", want: "a>b@1970-01-01T12:35:55", says: "time_format='excel'"},
		{about: "no times in a time column", name: "a.csv", text: "src,dst,time\na,b,morning\n", want: "a>b", says: "passed over"},
	})
}

func TestEncodings(t *testing.T) {
	encoded := func(name, content string) string {
		encoding, _, _ := text.FindEncoding(name)
		bytes, _ := encoding.NewEncoder().String(content)
		return bytes
	}
	const text, want = "Source,Target\r\nZoë,Jörg\r\n", "Zoë>Jörg"
	checkExamples(t, []example{
		{about: "a byte-order mark", name: "a.csv", text: "\ufeff" + text, want: want},
		{about: "UTF-16", name: "a.csv", text: encoded("utf-16le", "\ufeff"+text), want: want, reads: "UTF-16LE"},
		{about: "UTF-16 without a mark", name: "a.csv", text: encoded("utf-16be", text), want: want, reads: "UTF-16BE"},
		{about: "UTF-32", name: "a.csv", text: encoded("utf-32le", "\ufeff"+text), want: want},
		{about: "half a letter of UTF-16", name: "a.csv", text: encoded("utf-16le", "\ufeffa,b\nc,d") + "x", fails: "a.csv:2:...encoding"},
		{about: "a guessed code page", name: "a.csv", text: encoded("cp1252", text), want: want, says: "Windows-1252"},
		{about: "one stray letter", name: "a.csv", text: "Zoë Röe,a\nZo\xeb Röe,b\n", want: "Zoë Röe>a Zoë Röe>b", vertices: 3, says: "a.csv:2:"},
		{about: "another alphabet", name: "a.csv", text: encoded("cp1251", "Иван,Анна\n"), fails: "a.csv:1:...encoding="},
		{about: "a stated code page", name: "a.csv", options: "encoding=cp1251", text: encoded("cp1251", "Иван,Анна\n"), want: "Иван>Анна"},
		{about: "stated UTF-8", name: "a.csv", options: "encoding=utf-8", text: "Zo\xeb,b\n", fails: "a.csv:1:...UTF-8"},
		{about: "no-break spaces", name: "a.csv", text: "\u00a0à\u00a0,b\n", want: "à>b"},
		{about: "a NUL", name: "a.csv", text: "a,b\nc\x00,d\n", fails: `a.csv:2:...c\x00,d`},
	})
}
