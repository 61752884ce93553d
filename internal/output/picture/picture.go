// Package picture draws edges as an SVG image, or as a page that can be searched and zoomed.
package picture

import (
	"context"
	"fmt"
	"html"
	"math"
	"strings"

	"github.com/jedib0t/go-pretty/v6/text"

	"github.com/edgewise/edgewise/internal/base/problem"
	"github.com/edgewise/edgewise/internal/graph"
	"github.com/edgewise/edgewise/internal/graph/connect"
	"github.com/edgewise/edgewise/internal/graph/layout"
	"github.com/edgewise/edgewise/internal/sql/value"
)

const (
	// MostEdges is about where a picture stops being readable, and its layout quick.
	MostEdges = 10_000
	// mostLabels is the most vertices whose names are shown before any zooming.
	mostLabels = 400
	unit       = 44 // pixels to a unit of the layout
	legend     = 30
	// bridgeColour is not in the palette.
	bridgeColour = "#d7191c"
)

var palette = []string{"#3b75af", "#e69f00", "#2a9d73", "#8e63b5", "#56b4e9", "#b07a4f", "#d77fb0", "#8a9a2b", "#3aa8b0", "#6b7280"}

// Picture gathers edges. The zero value is empty.
type Picture struct {
	ids     map[string]uint32
	labels  []string
	edges   []graph.Edge
	details []string
}

// Vertex adds a vertex if its name is new. The label is what is shown, and has no control codes.
func (p *Picture) Vertex(name, label string) uint32 {
	id, known := p.ids[name]
	if !known {
		if p.ids == nil {
			p.ids = map[string]uint32{}
		}
		id, p.labels = uint32(len(p.labels)), append(p.labels, label)
		p.ids[name] = id
	}
	return id
}

// Edge adds an edge, with lines of details to show on hover. Its weight is NaN if it has none.
func (p *Picture) Edge(u, v uint32, weight float64, details string) error {
	if len(p.edges) == MostEdges || len(p.labels) > 2*MostEdges {
		return problem.Try(problem.New("a picture takes at most %s edges, and this query gives more", value.Count(MostEdges)),
			"narrow it to one cluster with WHERE component(src) = component('a vertex'), or to strong links with WHERE weight >= 0.9")
	}
	if u != v {
		p.edges, p.details = append(p.edges, graph.Edge{U: u, V: v, Weight: weight}), append(p.details, details)
	}
	return nil
}

// escaped keeps a name text. XML has no way to spell the last two.
func escaped(name string) string { return html.EscapeString(nonCharacters.Replace(name)) }

var nonCharacters = strings.NewReplacer("\ufffe", `\ufffe`, "\uffff", `\uffff`)

// SVG returns the image.
func (p *Picture) SVG() string {
	a := graph.NewAdjacency(len(p.labels), graph.Listed(p.edges), graph.Unweighted)
	d, bridges := layout.Of(a), map[graph.Pair]bool{}
	found, _ := connect.Bridges(context.Background(), a.Len(), graph.Listed(a.Edges())) // only its context can fail it
	for _, e := range found {
		bridges[graph.PairOf(e.U, e.V)] = true
	}
	key, thickness := p.widths()
	key = fmt.Sprintf("%s, %s, %s. Dashed red: %s.%s", value.Counted(a.Len(), "vertex"), value.Counted(len(p.edges), "edge"),
		value.Counted(d.Components, "component"), value.Counted(len(bridges), "bridge"), key)

	var out strings.Builder
	const side, perLetter, widest = 40, 7, 1600 // the sides leave room for labels
	width, height := max(d.Width*unit+2*side, float64(perLetter*len(key))), d.Height*unit+legend
	shown := min(1, widest/width)
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0f %.0f" font-family="sans-serif">`+"\n",
		width*shown, height*shown, width, height)
	fmt.Fprintf(&out, `<rect width="%.0f" height="%.0f" fill="#fff"/>`+"\n", width, height)
	fmt.Fprintf(&out, `<text id="legend" x="10" y="%.0f" font-size="%.0f" fill="#444">%s</text>`+"\n", 16/shown, 12/shown, key)
	place := func(v uint32) (x, y float64) { return d.At[v].X*unit + (width-d.Width*unit)/2, d.At[v].Y*unit + legend }
	colour := func(v uint32) string { return palette[d.Component[v]%len(palette)] }

	out.WriteString(`<g id="edges" stroke-opacity=".55">` + "\n")
	for i, e := range p.edges {
		x1, y1 := place(e.U)
		x2, y2 := place(e.V)
		stroke, details := `stroke="`+colour(e.U)+`"`, p.labels[e.U]+" – "+p.labels[e.V]+p.details[i]
		if bridges[graph.PairOf(e.U, e.V)] {
			stroke, details = `class="bridge" stroke="`+bridgeColour+`" stroke-opacity=".9" stroke-dasharray="7 4"`, details+"\nbridge"
		}
		fmt.Fprintf(&out, `<line x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f" stroke-width="%.2f" %s><title>%s</title></line>`+"\n",
			x1, y1, x2, y2, thickness(e.Weight), stroke, escaped(details))
	}
	out.WriteString("</g>\n" + `<g id="vertices" stroke="#fff" stroke-width="1.5">` + "\n")
	sizes := make([]int, d.Components)
	for _, component := range d.Component {
		sizes[component]++
	}
	radius := func(v uint32) float64 { return min(5+1.2*math.Sqrt(float64(a.Degree(v))), 18) }
	for v := range uint32(a.Len()) {
		x, y := place(v)
		fmt.Fprintf(&out, `<circle cx="%.1f" cy="%.1f" r="%.1f" fill="%s"><title>%s`+"\n%s, in a component of %s</title></circle>\n",
			x, y, radius(v), colour(v), escaped(p.labels[v]), value.Counted(a.Degree(v), "neighbour"), value.Count(sizes[d.Component[v]]))
	}
	visibility := "visible"
	if a.Len() > mostLabels {
		visibility = "hidden"
	}
	fmt.Fprintf(&out, "</g>\n"+`<g id="labels" visibility="%s" font-size="11" text-anchor="middle" fill="#111" stroke="#fff" stroke-width="2.5" `+
		`stroke-linejoin="round" paint-order="stroke" pointer-events="none">`+"\n", visibility)
	for v := range uint32(a.Len()) {
		x, y := place(v)
		fmt.Fprintf(&out, `<text x="%.1f" y="%.1f">%s</text>`+"\n", x, y+radius(v)+11, escaped(text.Snip(p.labels[v], 14, "…")))
	}
	out.WriteString("</g>\n</svg>\n")
	return out.String()
}

// widths returns the width of a line for each weight, and a sentence for the legend if they differ.
func (p *Picture) widths() (key string, width func(weight float64) float64) {
	const thin, plain, thick = 0.8, 1.6, 6
	least, most := math.Inf(1), math.Inf(-1)
	for _, e := range p.edges {
		if !math.IsNaN(e.Weight) {
			least, most = min(least, e.Weight), max(most, e.Weight)
		}
	}
	if !(least < most) {
		return "", func(float64) float64 { return plain }
	}
	scale := func(w float64) float64 { return w / 2 } // halves keep the difference finite
	if least > 0 && most > 50*least {
		scale = math.Log
	}
	return fmt.Sprintf(" Width: weight, from %.4g to %.4g.", least, most), func(weight float64) float64 {
		if math.IsNaN(weight) {
			return thin
		}
		return thin + (thick-thin)*(scale(weight)-scale(least))/(scale(most)-scale(least))
	}
}
