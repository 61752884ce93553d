package document

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// object is a node or a link, with the members of its data or attributes among its own.
type object map[string]json.RawMessage

func parseObject(raw []byte) (o object) {
	json.Unmarshal(raw, &o) // it has been checked, and what is no object stays nil
	for _, key := range []string{"data", "attributes", "metadata", "properties"} {
		var inner object
		json.Unmarshal(o[key], &inner)
		for name, member := range inner {
			if _, taken := o[name]; !taken {
				o[name] = member
			}
		}
	}
	return o
}

func (o object) first(keys ...string) json.RawMessage {
	for _, key := range keys {
		if raw := o[key]; raw != nil {
			return raw
		}
	}
	return nil
}

// spell returns a string's text, and any other value as it is written. What is not UTF-8 is left for the rules to judge.
func spell(raw []byte) string {
	var cell string
	var compact bytes.Buffer
	switch {
	case len(raw) == 0 || string(raw) == "null":
	case raw[0] != '"':
		json.Compact(&compact, raw)
		return compact.String()
	case json.Unmarshal(raw, &cell) != nil || strings.ContainsRune(cell, utf8.RuneError):
		return string(raw[1 : len(raw)-1])
	}
	return cell
}

// item reads a node or a link. name is its key, if the list is an object.
func (n *nodeLink) item(list, name string) error {
	var raw json.RawMessage
	err := n.decoder.Decode(&raw)
	if n.step(); err != nil {
		return err
	}
	o := parseObject(raw)
	src, dst := o.first("source", "from", "src", "start"), o.first("target", "to", "dst", "end")
	if slices.Contains(nodeKeys, list) || list == "elements" && src == nil {
		id := o.first("id", "key")
		if o == nil {
			id = raw
		}
		n.textIDs = n.textIDs && len(id) > 0 && id[0] == '"'
		n.ids = append(n.ids, cmp.Or(name, spell(id), strconv.Itoa(len(n.ids))))
		if name != "" || id != nil {
			return n.nodes.declare(n.ids[len(n.ids)-1], "")
		}
		label := spell(o.first("name", "label"))
		if n.nodes.undeclared[label] { // the links came first, and gave names
			return n.nodes.declare(label, "")
		}
		return n.nodes.declare(n.ids[len(n.ids)-1], label)
	}
	if parts := []json.RawMessage(nil); o == nil && json.Unmarshal(raw, &parts) == nil && len(parts) > 1 {
		if src, dst = parts[0], parts[1]; len(parts) > 2 {
			if o = parseObject(parts[2]); o == nil {
				o = object{"weight": parts[2]}
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(o)) {
		if !slices.Contains([]string{"source", "target", "from", "to", "data", "attributes"}, key) {
			n.out.Attribute(key, []byte(spell(o[key])))
		}
	}
	return n.nodes.edge(n.end(src), n.end(dst))
}

// end returns the id of a link's end, which is given as that id, as a place, as a name or as the whole node.
func (n *nodeLink) end(raw json.RawMessage) string {
	if len(raw) > 0 && raw[0] == '{' {
		raw = parseObject(raw).first("id", "key", "index", "name")
	}
	id := spell(raw)
	_, known := n.nodes.names[id]
	if place, err := strconv.Atoi(string(raw)); err == nil && n.textIDs && !known && place >= 0 && place < len(n.ids) {
		return n.ids[place]
	}
	if !known && n.nodes.taken[id] {
		n.nodes.names[id] = id
	}
	return id
}
