package columns

import (
	"slices"
	"strings"
	"unicode"

	"github.com/edgewise/edgewise/internal/input/role"
	"github.com/edgewise/edgewise/internal/input/text"
)

// What the names in a header, or the keys of a JSON object, usually mean.

var endpointWords = [2][]string{
	{"src", "source", "from", "sender", "origin", "orig"},
	{"dst", "target", "to", "dest", "destination", "tgt", "trg", "receiver", "recipient", "resp"},
}

// idWords add nothing to a name such as FromNodeId.
var idWords = []string{"id", "node", "vertex", "nodeid", "vertexid", "index", "idx", "key"}

// SureWords give a column its role whatever it holds, best first.
var SureWords = [role.Count][]string{
	role.Weight: {"weight", "weights", "edgeweight", "wt", "wgt"},
	role.Time:   {"timestamp", "datetime", "eventtime", "unixtime", "unixts", "ts", "time", "date"},
	role.Op:     {"op", "operation", "rowkind", "cdcop", "cdcoperation"},
}

// likelyWords give it the role if what it holds fits.
var likelyWords = [role.Count][]string{
	role.Weight: {"w", "cost", "distance", "dist", "length", "capacity", "strength", "value", "score", "count", "amount", "rating"},
	role.Time:   {"t", "createdat", "created", "epoch", "when", "timestamps", "timems", "timestampms", "blocktimestamp"},
	role.Op:     {"action", "event", "type", "update", "change", "kind", "changetype", "optype", "operationtype", "eventtype", "metadataaction", "headeroperation"},
}

// pairs name the two ends only in some files, since they could be vertices too.
var pairs = [][2]string{
	{"u", "v"}, {"i", "j"}, {"head", "tail"}, {"parent", "child"}, {"start", "end"}, {"source", "sink"}, {"left", "right"},
	{"follower", "followee"}, {"follower", "followed"}, {"citing", "cited"}, {"caller", "callee"}, {"user", "item"}, {"row", "col"},
}

var pairStems = []string{"node", "vertex", "id", "user", "person", "name", "protein", "gene", "author", "actor", "character", "entity", "record", "account", "customer", "key"}

// wordsOf cuts FromNodeId, from_node_id and "From node (id)" alike.
func wordsOf(name string) (words []string) {
	const longest = 100
	var current []rune
	var before rune
	for _, r := range name[:min(len(name), longest)] + " " {
		inWord := unicode.IsLetter(r) || unicode.IsDigit(r)
		if len(current) > 0 && (!inWord || unicode.IsUpper(r) && unicode.IsLower(before)) {
			words, current = append(words, string(current)), nil
		}
		if before = r; inWord {
			current = append(current, unicode.ToLower(r))
		}
	}
	return words
}

// bareName leaves out case, punctuation, and a unit or a type as in "weight (kg)" and "weight:float".
func bareName(name string) string {
	if at := strings.IndexAny(name, "([:"); at > 0 {
		name = name[:at]
	}
	return strings.Join(wordsOf(name), "")
}

// endpoint says which end a name stands for. rest is what else it says, apart from idWords.
func endpoint(name string) (side role.Role, rest string) {
	words := wordsOf(name)
	if strings.HasPrefix(name, ":START_ID") || strings.HasPrefix(name, ":END_ID") { // Neo4j
		return role.Role(slices.Index([]string{"start", "end"}, words[0])), ""
	}
	words = slices.DeleteFunc(words, func(word string) bool { return slices.Contains(idWords, word) })
	for side, known := range endpointWords {
		for i, word := range words {
			for _, id := range idWords {
				word = strings.TrimSuffix(word, id)
			}
			if slices.Contains(known, word) && len(words) <= 3 {
				return role.Role(side), strings.Join(slices.Delete(words, i, i+1), "")
			}
		}
	}
	return role.None, ""
}

// findEndpoints returns the columns of the two ends. They are not sure if
// their names say more than which end they are, as in source_ip and target_ip.
func findEndpoints(header []string) (src, dst int, found, sure bool) {
	if all := endpointPairs(header); len(all) > 0 {
		return all[0].src, all[0].dst, true, all[0].stem == ""
	}
	return 0, 0, false, false
}

// pair is two columns that could be the ends, and what their names have in common.
type pair struct {
	src, dst int
	stem     string
}

func endpointPairs(header []string) (found []pair) {
	first := map[string]*[2]int{}
	var rests []string
	for i, name := range header {
		if side, rest := endpoint(name); side != role.None {
			if first[rest] == nil {
				first[rest], rests = &[2]int{-1, -1}, append(rests, rest)
			}
			if first[rest][side] < 0 {
				first[rest][side] = i
			}
		}
	}
	for _, rest := range append([]string{""}, slices.DeleteFunc(rests, func(rest string) bool { return rest == "" })...) {
		if ends := first[rest]; ends != nil && min(ends[0], ends[1]) >= 0 && !namesRole(rest) && !text.IsNumber(rest) && rest != "port" && rest != "p" {
			found = append(found, pair{ends[0], ends[1], rest})
		}
	}
	return found
}

// markedPairs returns the columns with names such as u and v, node1 and node2, or id_l and id_r.
func markedPairs(header []string) (found []pair) {
	const firstFew = 256
	var bare []string
	for _, name := range header[:min(len(header), firstFew)] {
		bare = append(bare, bareName(name))
	}
	for src, name := range bare {
		try := func(other, stem string) {
			if dst := slices.Index(bare, other); dst >= 0 && dst != src {
				found = append(found, pair{src, dst, stem})
			}
		}
		for _, known := range pairs {
			if rest, ok := strings.CutPrefix(name, known[0]); ok && (rest == "" || rest == "id") {
				try(known[1]+rest, "")
			}
		}
		for _, marks := range [][2]string{{"1", "2"}, {"a", "b"}, {"0", "1"}, {"1id", "2id"}, {"aid", "bid"}} {
			if stem, ok := strings.CutSuffix(name, marks[0]); ok && stem != "" && !text.IsDigit(stem[len(stem)-1]) {
				try(stem+marks[1], stem)
			}
		}
		words := wordsOf(header[src])
		for _, marks := range [][2]string{{"l", "r"}, {"left", "right"}, {"x", "y"}, {"a", "b"}} {
			if len(words) > 1 && words[len(words)-1] == marks[0] && marks[0] != "a" {
				stem := strings.Join(words[:len(words)-1], "")
				try(stem+marks[1], stem)
			} else if len(words) > 1 && words[0] == marks[0] {
				stem := strings.Join(words[1:], "")
				try(marks[1]+stem, stem)
			}
		}
	}
	return found
}

// rank is 2 for a pair that is named for ids, 1 for other names of vertices, and 0 for the rest.
func (p pair) rank(header []string) int {
	words := wordsOf(header[p.src])
	isID := func(word string) bool {
		return slices.Contains(idWords, strings.TrimRight(word, "012")) || slices.Contains([]string{"ip", "h", "uuid", "uid", "guid"}, word)
	}
	switch {
	case p.stem == "" || slices.ContainsFunc(words, isID) || isID(p.stem):
		return 2
	case slices.ContainsFunc(pairStems, func(known string) bool { return strings.HasPrefix(p.stem, known) || strings.HasSuffix(p.stem, known) }):
		return 1
	}
	return 0
}

// findPair returns the best of the marked pairs.
func findPair(header []string) (src, dst int, stem string, found bool) {
	all := markedPairs(header)
	if len(all) == 0 {
		return 0, 0, "", false
	}
	best := slices.MaxFunc(all, func(p, q pair) int { return p.rank(header) - q.rank(header) })
	return best.src, best.dst, best.stem, true
}

// namesRole reports whether a name is surely that of a weight, a time or an op.
func namesRole(name string) bool {
	return slices.Contains(slices.Concat(SureWords[:]...), bareName(name))
}

func IndexFold(header []string, name string) int {
	if at := slices.Index(header, name); at >= 0 {
		return at
	}
	return slices.IndexFunc(header, func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), strings.TrimSpace(name)) })
}
