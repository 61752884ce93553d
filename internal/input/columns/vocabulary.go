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
	{"dst", "target", "to", "dest", "destination", "tgt", "trg", "receiver", "recipient"},
}

// idWords add nothing to a name such as FromNodeId.
var idWords = []string{"id", "node", "vertex", "nodeid", "vertexid", "index", "idx", "key"}

// SureWords give a column its role whatever it holds, best first.
var SureWords = [role.Count][]string{
	role.Weight: {"weight", "weights", "edgeweight", "wt", "wgt"},
	role.Time:   {"timestamp", "datetime", "eventtime", "unixtime", "unixts", "ts", "time", "date"},
	role.Op:     {"op", "operation"},
}

// likelyWords give it the role if what it holds fits.
var likelyWords = [role.Count][]string{
	role.Weight: {"w", "cost", "distance", "dist", "length", "capacity", "strength", "value", "score", "count", "amount", "rating"},
	role.Time:   {"t", "createdat", "created", "epoch", "when", "timestamps", "timems", "timestampms", "blocktimestamp"},
	role.Op:     {"action", "event", "type", "update", "change", "kind"},
}

// pairs name the two ends only in some files, since they could be vertices too.
var pairs = [][2]string{
	{"u", "v"}, {"i", "j"}, {"head", "tail"}, {"parent", "child"}, {"start", "end"}, {"source", "sink"}, {"left", "right"},
	{"follower", "followee"}, {"follower", "followed"}, {"citing", "cited"}, {"caller", "callee"}, {"user", "item"}, {"row", "col"},
}

var pairStems = []string{"node", "vertex", "id", "user", "person", "name", "protein", "gene", "author", "actor", "character", "entity"}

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
	for _, rest := range append([]string{""}, rests...) {
		if ends := first[rest]; ends != nil && min(ends[0], ends[1]) >= 0 && !namesRole(rest) && !text.IsNumber(rest) && rest != "port" {
			return ends[0], ends[1], true, rest == ""
		}
	}
	return 0, 0, false, false
}

// findPair returns two columns with names such as u and v, or node1 and node2, and the stem that they share.
func findPair(header []string) (src, dst int, stem string, found bool) {
	const firstFew = 16
	var bare []string
	for _, name := range header[:min(len(header), firstFew)] {
		bare = append(bare, bareName(name))
	}
	for src, name := range bare {
		for _, pair := range pairs {
			if dst = slices.Index(bare, pair[1]+strings.TrimPrefix(name, pair[0])); dst >= 0 && (name == pair[0] || name == pair[0]+"id") {
				return src, dst, "", true
			}
		}
		for _, marks := range [][2]string{{"1", "2"}, {"a", "b"}, {"0", "1"}, {"1id", "2id"}, {"aid", "bid"}} {
			stem, ok := strings.CutSuffix(name, marks[0])
			if dst = slices.Index(bare, stem+marks[1]); ok && dst >= 0 && stem != "" && !text.IsDigit(stem[len(stem)-1]) {
				return src, dst, stem, true
			}
		}
	}
	return 0, 0, "", false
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
