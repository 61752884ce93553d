package input

import (
	"fmt"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/input/options"
)

func TestWhere(t *testing.T) {
	const scored = "src,dst,score,kind\na,b,0.9,call\nb,c,0.5,spam\nc,d,,call\nd,,0.1,\n"
	checkExamples(t, []example{
		{about: "a range of weights", name: "a.csv", text: scored, where: "score > 0.5 AND score <= 1", want: "a>b:0.9"},
		{about: "the same, computed", name: "a.csv", text: scored, where: "score * 2 > 1", want: "a>b:0.9"},
		{about: "an empty weight is 1 under the role's name", name: "a.csv", text: scored, where: "weight >= 0.9", want: "a>b:0.9 c>d", warns: "taken as 1"},
		{about: "a column with no role", name: "a.csv", text: scored, options: "weight=", where: "KIND = 'call'", want: "a>b c>d"},
		{about: "bad rows that are left out", name: "a.csv", text: "src,dst\na,\nb,c\n", where: "dst IS NOT NULL", want: "b>c"},
		{about: "a misspelt column", name: "a.csv", text: scored, where: "scor > 1", fails: "scor...did you mean score"},
		{about: "a role that nothing has", name: "a.csv", text: "src,dst,p\na,b,0.1\n", where: "weight > 0.5", fails: "no column has that role"},
		{about: "no header", name: "a.txt", text: "1 2 5\n10 3 7\n", where: "src > 9 AND column3 = 7", want: "10>3:7"},
		{about: "times", name: "a.csv", text: "src,dst,date\na,b,13/01/2024\nb,c,02/03/2024\n", where: "time >= '2024-03-01'", want: "b>c@2024-03-02", says: "dmy"},
		{about: "decimal commas", name: "a.csv", text: "src;dst;weight;p\na;b;1,5;0,9\nb;c;2,5;0,1\n", where: "p > 0.5", want: "a>b:1.5"},
		{about: "without a weight to show them", name: "a.csv", text: "src;dst;p\na;b;0,9\nb;c;0,1\n", where: "p > 0.5", want: "a>b"},
		{about: "a field that is no number", name: "a.csv", text: "src,dst,p\na,b,NA\n", where: "p > 0.5", fails: "a.csv:2...null="},
		{about: "JSON", name: "a.jsonl", text: `{"src":1,"dst":2,"ok":true}` + "\n" + `{"src":2,"dst":3,"ok":false}`, where: "ok", want: "1>2"},
		{about: "METIS", name: "a.graph", text: "3 2 1\n2 5\n1 5 3 1\n2 1\n", where: "weight > 1", want: "1>2:5", vertices: 3},
		{about: "a header still counts its rows", name: "a.mtx", text: "3 3 2\n1 2 5\n2 3 1\n", where: "weight > 1", want: "1>2:5"},
		{about: "a deletion with no weight", name: "a.txt", text: "+ a b 5\n- a b\n", where: "weight > 1", want: "a>b:5", warns: "1 deletion"},
	})
}

func TestARangeOfWeightsIsTheConditionOnEveryPath(t *testing.T) {
	var rows strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&rows, "u%d,v%d,0.%d\n", i, i%7, i%10)
	}
	path := writeFile(t, "a.csv", "src,dst,score\n"+rows.String())
	for _, where := range []string{"score >= 0.5", "score < 0.3", "score BETWEEN 0.2 AND 0.4", "score = 0.7", "score > 0.1 AND score < 0.2"} {
		var got [2]string
		for i, condition := range []string{where, "NOT NOT (" + where + ")"} {
			r := newRecorder()
			report, err := Read(t.Context(), Request{Files: []string{path}, Options: withWhere(t, options.Options{}, condition), Names: r.dict}, r.apply)
			if got[i] = r.String(); err != nil || report.Rows+report.Filtered != 3000 {
				t.Fatalf("%s: %+v, %v", condition, report, err)
			}
		}
		if got[0] != got[1] {
			t.Errorf("%s keeps other rows as a range", where)
		}
	}
}

func TestRecords(t *testing.T) {
	const people = "id,email,home,work,amount\n1,a@x,555,555,9\n2,,,,9\n3,NA,,555,9\n"
	checkExamples(t, []example{
		{about: "keys", name: "a.csv", text: people, options: "id=id keys=email,phone=home,phone=work null=NA", want: "1>email:a@x 1>phone:555 3>phone:555", vertices: 5},
		{about: "a key that spells nothing", name: "a.csv", text: people, options: "id=id keys=email src_prefix=p", want: "p1>email:a@x p3>email:NA", warns: "null='NA'"},
		{about: "a misspelt key", name: "a.csv", text: people, options: "id=id keys=emial", fails: "did you mean email"},
		{about: "an empty id", name: "a.csv", text: "id,k\n,1\n", options: "id=id keys=k", fails: "a.csv:2...id is empty"},
		{about: "a deleted record", name: "a.csv", text: "id,k,op\n1,x,I\n1,x,D\n2,,D\n", options: "id=id keys=k", want: "1>k:x -1>k:x", vertices: 2},
		{about: "columns by number", name: "a.csv", text: "1,x\n2,x\n", options: "id=column1 keys=k=column2", want: "1>k:x 2>k:x"},
		{about: "nested JSON", name: "a.jsonl", text: `{"id":1,"c":{"mail":"m"}}` + "\n" + `{"id":2}`, options: "id=id keys=mail=c.mail", want: "1>mail:m", vertices: 3},
		{about: "a list is no key", name: "a.jsonl", text: `{"id":1,"k":["a"]}`, options: "id=id keys=k", fails: "not a string"},
		{about: "two spaces", name: "a.txt", text: "1 1\n", options: "src_prefix=u dst_prefix=f", want: "u1>f1"},
		{about: "two spaces in a square matrix", name: "a.mtx", text: "2 2 1\n1 1\n", options: "src_prefix=r dst_prefix=c", want: "r1>c1", vertices: 4},
		{about: "two spaces, unannounced", name: "a.csv", text: "userId,movieId\n1,2\n", options: "src=userId dst=movieId", want: "1>2", warns: "src_prefix"},
		{about: "one space, announced", name: "a.csv", text: "user,item\n1,2\n", options: "src_prefix=", want: "1>2"},
		{about: "one space under two names", name: "a.csv", text: "employee,manager\n1,2\n", options: "src=employee dst=manager", want: "1>2"},
		{about: `\N`, name: "a.tsv", text: "1\t\\N\n\\N\t2\n3\t\"\\N\"\n", options: "on_empty=vertex", want: `3>\N`, vertices: 4},
		{about: `\N as a name`, name: "a.tsv", text: "1\t\\N\n2\tNA\n", options: "null=", want: `1>\N 2>NA`},
		{about: "an empty end names the options", name: "a.csv", text: "src,dst\na,\n", fails: "dst is empty...on_empty='vertex'"},
		{about: "a lone name", name: "a.txt", text: "a b\nc\n", options: "on_empty=vertex", want: "a>b", vertices: 3},
		{about: "a list of vertices", name: "a.txt", text: "Ann Lee\nBo\n", options: "format=vertices", vertices: 2},
		{about: "a table of vertices", name: "a.csv", text: "Label,Id\nx,1\nx,2\n", options: "format=vertices", vertices: 2},
	})
}

func TestChangeLogs(t *testing.T) {
	change := func(op, before, after string) string {
		return fmt.Sprintf(`{"before":%s,"after":%s,"source":{"ts_ms":86400000},"op":%q}`+"\n", before, after, op)
	}
	const ab, ac = `{"src":"a","dst":"b"}`, `{"src":"a","dst":"c"}`
	checkExamples(t, []example{
		{about: "letters", name: "a.csv", text: "Op,src,dst\nI,a,b\nD,a,b\nr,b,c\n", want: "a>b -a>b b>c"},
		{about: "signed letters", name: "a.txt", text: "+I a b\n-U a b\n+U a c\n", want: "a>b -a>b a>c"},
		{about: "images", name: "a.csv", text: "src,dst,_change_type\na,b,insert\na,b,update_preimage\na,c,update_postimage\n", want: "a>b -a>b a>c"},
		{about: "numbered ops", name: "a.csv", text: "__$operation,src,dst\n2,a,b\n1,a,b\n", want: "a>b -a>b"},
		{about: "a flag", name: "a.csv", text: "src,dst,__deleted\na,b,0\nb,c,\na,b,1\n", want: "a>b b>c -a>b"},
		{about: "a flag that comes late", name: "a.jsonl", text: ab + "\n" + `{"src":"a","dst":"b","is_deleted":true}`, want: "a>b -a>b"},
		{about: "what users did", name: "a.csv", text: "src,dst,action\na,b,create\nb,c,update\n", want: "a>b b>c", warns: "seem to be updates"},
		{about: "updates among deletions", name: "a.csv", text: "src,dst,action\na,b,create\nb,c,update\na,b,delete\n", fails: "a.csv:3...without its old value"},
		{about: "an update alone", name: "a.csv", text: "op,src,dst\nI,a,b\nU,a,c\n", fails: "a.csv:3...without its old value"},
		{about: "a time of deletion", name: "a.csv", text: "src,dst,deleted_at\na,b,2024-01-01\n", want: "a>b", warns: "deleted_at IS NULL"},
		{about: "ops under a strange name", name: "a.csv", text: "src,dst,what\na,b,add\na,b,remove\n", want: "a>b a>b", warns: "op='what'"},
		{about: "kinds that are letters", name: "a.csv", text: "src,dst,type\na,b,c\nb,c,d\n", want: "a>b b>c"},
		{about: "Debezium", name: "a", text: "null\n" + change("c", "null", ab) + change("u", ab, ac) + change("d", ac, "null") + "null\n", want: "a>b -a>b a>c -a>c", reads: "debezium"},
		{about: "with its schema", name: "a", text: `{"schema":{},"payload":` + strings.TrimSpace(change("r", "null", ab)) + "}", window: true, want: "a>b@1970-01-02"},
		{about: "a row that leaves the condition", name: "a", text: change("c", "null", ab) + change("u", ab, ac), where: "dst = 'b'", want: "a>b -a>b"},
		{about: "no old row", name: "a", text: change("c", "null", ab) + change("u", "null", ac), fails: "a:2...REPLICA IDENTITY"},
		{about: "only the old key", name: "a", text: change("c", "null", ab) + change("d", `{"id":1}`, "null"), fails: "incomplete"},
		{about: "half an update is not applied", name: "a", text: change("c", "null", ab) + change("u", ab, `{"src":"a"}`), options: "on_error=skip", want: "a>b", warns: "skipped"},
		{about: "a truncation", name: "a", text: change("c", "null", ab) + change("t", "null", "null"), fails: "truncated"},
	})
}

func TestDoubts(t *testing.T) {
	checkExamples(t, []example{
		{about: "ids before other pairs", name: "a.csv", text: "city_l,city_r,id_l,id_r\nx,x,1,2\n", want: "1>2"},
		{about: "dates are no ends", name: "a.csv", text: "valid_from,valid_to,node1,node2\n2024-01-01,2024-02-01,1,2\n", want: "1>2"},
		{about: "attributes of a record", name: "a.csv", text: "customer,phone1,phone2\nc1,51,52\nc2,53,54\n", want: "51>52 53>54", warns: "src='phone1'"},
		{about: "two pairs", name: "a.csv", text: "src_city,dst_city,src_country,dst_country\na,b,c,d\n", want: "a>b", warns: "guess"},
		{about: "words above addresses", name: "a.csv", text: "ours,theirs\n10.0.0.1,10.0.0.2\n", want: "10.0.0.1>10.0.0.2"},
		{about: "words above numbers", name: "a.csv", text: "user,film\n1,2\n", fails: "src='user', dst='film'"},
		{about: "words above full names", name: "a.csv", text: "tutor,pupil\nAnn Lee,Bo Chen\nCy Day,Di Fox\n", want: "tutor>pupil Ann Lee>Bo Chen Cy Day>Di Fox", warns: "header=true"},
		{about: "letters above a few numbers", name: "a.csv", text: "a,b\n2,3\n5,4\n", want: "a>b 2>3 5>4", warns: "header=true"},
		{about: "edges that start like a matrix", name: "a.csv", text: "ann,1,2,63\n1,7,1,65\n2,3,1,99\n", want: "ann>1:2 1>7 2>3", says: "passed over"},
		{about: "edges that repeat a label", name: "a.csv", text: "ann,1,1,3\n1,7,1,65\n1,3,1,99\n3,4,1,99\n", want: "ann>1 1>7 1>3 3>4", says: "passed over"},
		{about: "columns rule a matrix out", name: "a.csv", options: "columns=src,dst,_,_", text: "ann,1,2,3\n1,7,1,1\n2,3,1,1\n3,4,1,1\n", want: "ann>1 1>7 2>3 3>4"},
		{about: "a first edge that stands alone", name: "a.csv", text: "ann,bob\ncy,dee\ndee,eve\n", want: "ann>bob cy>dee dee>eve"},
		{about: "R's round numbers", name: "a.txt", text: strings.Repeat("- 1 2\n", 3000) + "1 2e+05\n", want: strings.Repeat("-? ", 3000) + "1>2e+05", warns: "ids='whole'"},
		{about: "and their cure", name: "a.txt", text: "1e+05 1e5\n", options: "ids=whole", want: "100000>1e5"},
		{about: "an address is no weight", name: "a.txt", text: "a b 10.100.100.100\n", want: "a>b", says: "not numeric"},
		{about: "triples", name: "a.tsv", text: "ann\tknows\tbo\nbo\tknows\tcy\n", want: "ann>knows bo>knows", warns: "columns='src,_,dst'"},
		{about: "lists of neighbours", name: "a.txt", text: "a b c\nb c\nc a b\n", want: "a>b b>c c>a", warns: "adjlist"},
		{about: "tuples", name: "a", text: "('a', 'b', 2)\n('b', 'c', 3)\n", want: "a>b:2 b>c:3"},
		{about: "backslashes", name: "a.csv", text: `"a \"b\", c","5\""` + "\n" + `"C:\d\",e` + "\n", want: `a "b", c>5" C:\d\>e`},
		{about: "a log's fields", name: "a.log", text: "#fields\tts\tid.orig_h\tid.orig_p\tid.resp_h\tid.resp_p\n#types\tx\n86400\th\t1\tk\t2\n#close\tx\n", want: "h>k@1970-01-02"},
		{about: "a window's only dates", name: "a.csv", text: "src,dst,creationDate\na,b,2024-01-02\n", window: true, want: "a>b@2024-01-02"},
		{about: "a window with no times", name: "a.csv", text: "src,dst,born\na,b,1999-01-02\n", window: true, want: "a>b", warns: "time="},
		{about: "which is settled", name: "a.txt", text: "a b\n", options: "time=", window: true, want: "a>b"},
		{about: "a time far ahead", name: "a.csv", text: "src,dst,time\na,b,2001-01-01\nb,c,2011-01-01\nc,d,2001-01-02\n", window: true,
			want: "a>b@2001-01-01 b>c@2011-01-01 c>d@2001-01-02", warns: "2011-01-01"},
	})
}
