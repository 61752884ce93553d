package names

import (
	"encoding/binary"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/edgewise/edgewise/internal/base/parallel"
	"github.com/edgewise/edgewise/internal/sql/value"
)

const (
	bucketBits = 8
	buckets    = 1 << bucketBits
	// Up to this many names, one thread sorts them in its cache.
	fewNames = 1 << 14
	// Up to this many keys, insertion beats counting.
	fewKeys = 24
)

// Sorted returns the places in ids, in order of name. If ids is nil, it sorts all the ids.
//
// It deals the names into buckets by a sample, and then each thread sorts a bucket at a time by radix,
// on eight bytes of each name at a time. So it needs little memory but that of the result.
func (d *Dict) Sorted(ids []uint32, threads int) []uint32 {
	in := idList{ids, len(ids)}
	if ids == nil {
		in.n = d.Len()
	}
	threads = max(threads, 1)
	order, sorters := make([]uint32, in.n), make([]sorter, threads)
	if in.n == 0 {
		return order
	}
	shape := d.shapeOf(in, threads)
	for i := range sorters {
		sorters[i].list, sorters[i].shape, sorters[i].ids = &d.list, shape, ids
	}
	if in.n <= fewNames {
		idList{}.part(0, in.n, order)
		sorters[0].sort(order)
		return order
	}
	starts := deal(in, order, sorters)
	parallel.For(threads, buckets, func(worker, b int) { sorters[worker].sort(order[starts[b]:starts[b+1]]) })
	return order
}

// idList is ids, or the first n ids if it is nil.
type idList struct {
	ids []uint32
	n   int
}

func (in idList) part(from, to int, room []uint32) []uint32 {
	if in.ids != nil {
		return in.ids[from:to]
	}
	for i := range to - from {
		room[i] = uint32(from + i)
	}
	return room[:to-from]
}

// each visits the names of one of several equal shares, a group at a time.
func (in idList) each(l *list, share, shares int, visit func(from int, names []Packed)) {
	var room [GroupSize]uint32
	var names []Packed
	for from, end := in.n*share/shares, in.n*(share+1)/shares; from < end; from += GroupSize {
		names = l.gather(names[:0], in.part(from, min(from+GroupSize, end), room[:]))
		visit(from, names)
	}
}

// shape says how to get bytes that sort as a set of names does.
type shape struct {
	packed bool // the packings will do
	common int  // how many bytes are the same in all
}

// ordinal returns the bytes to sort a name by, which may be in room.
func (s shape) ordinal(name Packed, room *[]byte) []byte {
	if s.packed {
		return name
	}
	// Whole numbers go first, and by their length.
	const header = 4
	text := name.Append(append((*room)[:0], 2, 0, 0, 0))
	if *room = text; !value.IsWholeNumber(view(text[header:])) {
		return text
	}
	binary.BigEndian.PutUint32(text, 1<<24|uint32(len(text)))
	if text[header] == '-' {
		for i := range text {
			text[i] = ^text[i]
		}
		text[0] = 0
	}
	return text
}

func (d *Dict) shapeOf(in idList, threads int) shape {
	first := d.at(in.part(0, 1, make([]uint32, 1))[0])
	isNumber := func(form byte) bool { return form >= negativeForm && form <= largeForm }
	for s := (shape{packed: true}); ; s.packed = false {
		model := s.ordinal(first, new([]byte))
		shares := min(threads, in.n/fewNames+1)
		commons := make([]int, shares) // -1 if the packings will not do
		parallel.For(threads, shares, func(_, share int) {
			var room []byte
			common := len(model)
			in.each(&d.list, share, shares, func(_ int, names []Packed) {
				for _, name := range names {
					if text, isText := name.Text(); common < 0 || s.packed &&
						(isText && value.IsWholeNumber(text) || name[0] != first[0] && !(isNumber(name[0]) && isNumber(first[0]))) {
						common = -1
						return
					}
					if s.packed && common <= 1 && name[0] == first[0] {
						continue
					}
					b, same := s.ordinal(name, &room), 0
					for same < min(common, len(b)) && b[same] == model[same] {
						same++
					}
					common = same
				}
			})
			commons[share] = common
		})
		if s.common = slices.Min(commons); s.common >= 0 {
			return s
		}
	}
}

// deal puts the places in order of bucket, and returns where each bucket starts.
func deal(in idList, order []uint32, sorters []sorter) (starts [buckets + 1]int) {
	const samples = 8 // to a bucket
	first, sample := &sorters[0], make([]uint64, samples*buckets)
	for i := range sample {
		at := rand.IntN(in.n)
		sample[i] = first.key(first.at(in.part(at, at+1, order)[0]), first.common)
	}
	slices.Sort(sample)
	var floors [buckets]uint64
	for b := range floors {
		floors[b] = sample[samples*b]
	}
	shares := len(sorters)
	bucketOf, next := make([]uint8, in.n), make([][buckets]int, shares)
	parallel.For(shares, shares, func(_, share int) {
		s := &sorters[share]
		in.each(s.list, share, shares, func(from int, names []Packed) {
			var keys [GroupSize]uint64
			for i, name := range names {
				keys[i] = s.key(name, s.common)
			}
			// The searches go in step and without branches, so that they overlap.
			found := bucketOf[from:][:len(names)]
			for step := uint8(buckets / 2); step > 0; step /= 2 {
				for i, b := range found {
					_, below := bits.Sub64(keys[i], floors[b+step], 0)
					found[i] = b + step&uint8(below-1)
				}
			}
			for _, b := range found {
				next[share][b]++
			}
		})
	})
	for b := range buckets {
		starts[b+1] = starts[b]
		for share := range next {
			next[share][b], starts[b+1] = starts[b+1], starts[b+1]+next[share][b]
		}
	}
	parallel.For(shares, shares, func(_, share int) {
		for place, end := in.n*share/shares, in.n*(share+1)/shares; place < end; place++ {
			at := &next[share][bucketOf[place]]
			order[*at] = uint32(place)
			*at++
		}
	})
	return starts
}
