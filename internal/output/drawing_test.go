package output

import (
	"encoding/json"
	"encoding/xml"
	"html"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/edgewise/edgewise/internal/output/picture"
)

var markup = []string{"</title></svg><script>document.title='ran'</script>", `"><img src=x onerror="document.title='ran'">`, "{{script}}", "]]>", "\uffff"}

// drawn draws a triangle with a tail, a star of awkward names, and a vertex alone.
func drawn(t *testing.T, format Format) string {
	rows := [][]any{{vertex("ann"), vertex("bob"), 1.0}, {vertex("bob"), vertex("cy"), 2.0}, {vertex("cy"), vertex("ann"), 3.0}, {vertex("cy"), vertex("dee"), nil}}
	for _, name := range slices.Concat(awkward, markup) {
		rows = append(rows, []any{vertex("hub"), vertex(name), 1.0})
	}
	return written(t, format, Options{}, []string{"src", "dst", "weight"}, append(rows, []any{vertex("alone"), nil, nil})...)
}

func TestSVGShowsComponentsWeightsAndBridges(t *testing.T) {
	type shape struct {
		Title string  `xml:"title"`
		Fill  string  `xml:"fill,attr"`
		Class string  `xml:"class,attr"`
		Width float64 `xml:"stroke-width,attr"`
	}
	var image struct {
		Lines   []shape `xml:"g>line"`
		Circles []shape `xml:"g>circle"`
	}
	if err := xml.Unmarshal([]byte(drawn(t, "svg")), &image); err != nil {
		t.Fatal(err)
	}
	lines, circles := image.Lines, image.Circles
	for i, line := range lines {
		if isBridge := line.Class == "bridge"; isBridge != (i >= 3) {
			t.Errorf("%+v", line)
		}
	}
	if !(lines[0].Width < lines[1].Width && lines[1].Width < lines[2].Width) || lines[1].Title != "bob – cy\nweight: 2" {
		t.Errorf("the weights do not show: %+v", lines[:3])
	}
	if last := circles[len(circles)-1]; circles[0].Fill != circles[3].Fill || circles[0].Fill == circles[4].Fill || !strings.HasPrefix(last.Title, "alone\n") {
		t.Errorf("the components do not show: %+v", circles)
	}
	for i, name := range slices.Concat(awkward, markup[:4]) {
		if got, _, _ := strings.Cut(circles[5+i].Title, "\n"); got != Safe(name) {
			t.Errorf("%q became %q", name, got)
		}
	}
}

func TestAPictureHasALimit(t *testing.T) {
	w, _ := New("svg", io.Discard, []string{"src", "dst"}, Options{})
	for i := range picture.MostEdges + 1 {
		err := w.Row([]any{vertex(strconv.Itoa(i)), vertex("hub")})
		if (err != nil) != (i == picture.MostEdges) || err != nil && !strings.Contains(err.Error(), "WHERE") {
			t.Fatalf("edge %d: %v", i+1, err)
		}
	}
}

// user searches, hovers and zooms in the page, from a frame round it, and writes down what it saw.
const user = `<iframe src="graph.html" width="900" height="600"></iframe><pre></pre><script>
onload = () => {
  const page = frames[0].document, seen = [], view = page.querySelector("svg").viewBox.baseVal, whole = view.width;
  const search = page.getElementById("search"), fire = (target, event) => target.dispatchEvent(event);
  search.value = "BO";
  fire(search, new Event("input"));
  seen.push(page.getElementById("matches").textContent, page.querySelector("text.found").textContent);
  fire(search, new KeyboardEvent("keydown", {key: "Enter"}));
  seen.push(Math.abs(view.x + view.width / 2 - page.querySelector("circle.found").cx.baseVal.value) < 1);
  fire(page.querySelector("line"), new PointerEvent("pointermove", {bubbles: true}));
  seen.push(page.getElementById("details").textContent);
  page.querySelectorAll("circle").forEach(circle => fire(circle, new PointerEvent("pointermove", {bubbles: true})));
  page.getElementById("fit").click();
  fire(page.querySelector("svg"), new WheelEvent("wheel", {deltaY: -200, clientX: 300, clientY: 300}));
  seen.push(view.width < whole, page.title, page.querySelectorAll("script, img").length);
  document.querySelector("pre").textContent = JSON.stringify(seen);
};
</script>`

func TestThePageWorksInABrowser(t *testing.T) {
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed")
	}
	folder := t.TempDir()
	os.WriteFile(filepath.Join(folder, "graph.html"), []byte(drawn(t, "html")), 0o644)
	os.WriteFile(filepath.Join(folder, "user.html"), []byte(user), 0o644)
	// The browser's helpers may outlive it for a moment, and write to its profile.
	profile, _ := os.MkdirTemp("", "chromium")
	defer os.RemoveAll(profile)
	flags := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --allow-file-access-from-files --dump-dom")
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // it does not start as root otherwise
	}
	flags = append(flags, "--host-resolver-rules=MAP * ~NOTFOUND", "--user-data-dir="+profile, "file://"+filepath.Join(folder, "user.html"))
	page, err := exec.CommandContext(t.Context(), chromium, flags...).Output()
	seen := regexp.MustCompile(`<pre>(.*)</pre>`).FindSubmatch(page)
	if err != nil || seen == nil {
		t.Fatalf("%v: %s", err, page)
	}
	expect(t, html.UnescapeString(string(seen[1])), `["1 found","bob",true,"ann – bob\nweight: 1",true,"Edgewise graph",1]`)
}

func TestGraphvizReadsEveryNameAsItIs(t *testing.T) {
	dot, err := exec.LookPath("dot")
	if err != nil {
		t.Skip("Graphviz is not installed")
	}
	names, rows := []string{"%1", "%rate", "&#37;1", `a"b\`, strings.Repeat(`é"&\`, 6000), strings.Repeat("x", 40_000)}, [][]any(nil)
	for _, name := range names {
		rows = append(rows, []any{vertex(name), nil})
	}
	command := exec.Command(dot, "-Kneato", "-Tjson")
	command.Stdin = strings.NewReader(written(t, DOT, Options{}, []string{"src", "dst"}, rows...))
	output, err := command.Output()
	var read struct {
		Objects []struct {
			Label []struct{ Text string } `json:"_ldraw_"`
		}
	}
	if err != nil || json.Unmarshal(output, &read) != nil || len(read.Objects) != len(names) {
		t.Fatalf("%v: %.500s", err, output)
	}
	for i, object := range read.Objects {
		if got := object.Label[len(object.Label)-1].Text; got != names[i] {
			t.Errorf("%.40q is drawn as %.40q", names[i], got)
		}
	}
}

func TestMarkdownMakesNoLinks(t *testing.T) {
	for name, want := range map[string]string{
		"http://a.b/c_d":   "`http://a.b/c_d`",
		"see www.x.io now": "see `www.x.io` now",
		"ann@example.com":  "`ann@example.com`",
		"a|x.com`*":        "a\\|`x.com`\\`\\*",
		"[a](b) 1.5":       `\[a\](b) 1.5`,
	} {
		expect(t, written(t, Markdown, Options{NoHeader: true}, []string{"name"}, []any{vertex(name)}), "| "+want+" |\n")
	}
}
