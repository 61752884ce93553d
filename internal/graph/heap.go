package graph

// heap is a priority queue, least key first. Its users skip the entries that have
// gone stale, in place of changing keys.
type heap[K int64 | float64, V any] []heapEntry[K, V]

type heapEntry[K int64 | float64, V any] struct {
	key   K
	value V
}

func (h *heap[K, V]) push(key K, value V) {
	*h = append(*h, heapEntry[K, V]{})
	entries, i := *h, len(*h)-1
	for i > 0 && entries[(i-1)/2].key > key {
		entries[i] = entries[(i-1)/2]
		i = (i - 1) / 2
	}
	entries[i] = heapEntry[K, V]{key, value}
}

func (h *heap[K, V]) pop() (K, V) {
	entries := *h
	top, last := entries[0], entries[len(entries)-1]
	n, i := len(entries)-1, 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && entries[child+1].key < entries[child].key {
			child++
		}
		if entries[child].key >= last.key {
			break
		}
		entries[i], i = entries[child], child
	}
	entries[i] = last
	*h = entries[:n]
	return top.key, top.value
}
