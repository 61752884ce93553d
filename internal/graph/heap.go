package graph

// Heap is a priority queue, least key first. Its users skip the entries that have
// gone stale, in place of changing keys.
type Heap[K int64 | float64, V any] []HeapEntry[K, V]

type HeapEntry[K int64 | float64, V any] struct {
	Key   K
	Value V
}

func (h *Heap[K, V]) Push(key K, value V) {
	*h = append(*h, HeapEntry[K, V]{})
	entries, i := *h, len(*h)-1
	for i > 0 && entries[(i-1)/2].Key > key {
		entries[i] = entries[(i-1)/2]
		i = (i - 1) / 2
	}
	entries[i] = HeapEntry[K, V]{key, value}
}

func (h *Heap[K, V]) Pop() (K, V) {
	entries := *h
	top, last := entries[0], entries[len(entries)-1]
	n, i := len(entries)-1, 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && entries[child+1].Key < entries[child].Key {
			child++
		}
		if entries[child].Key >= last.Key {
			break
		}
		entries[i], i = entries[child], child
	}
	entries[i] = last
	*h = entries[:n]
	return top.Key, top.Value
}
