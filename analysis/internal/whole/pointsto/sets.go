package pointsto

import "slices"

// set names a sorted list of locations in a [sets]. Equal lists share a name,
// so that passing a set along an edge mostly costs one comparison.
type set int32

const empty set = 0

type sets struct {
	lists  [][]int32
	byHash map[uint64]set
	arena  []int32
}

func newSets() sets { return sets{lists: [][]int32{nil}, byHash: map[uint64]set{}} }

// intern returns the name of a list, which it does not keep.
func (t *sets) intern(list []int32) set {
	if len(list) == 0 {
		return empty
	}
	var hash uint64
	for _, l := range list {
		hash = (hash + uint64(l) + 1) * 0x9e3779b97f4a7c15
		hash ^= hash >> 29
	}
	for ; t.byHash[hash] != empty; hash++ {
		if s := t.byHash[hash]; slices.Equal(t.lists[s], list) {
			return s
		}
	}
	if cap(t.arena)-len(t.arena) < len(list) {
		t.arena = make([]int32, 0, max(len(list), min(2*cap(t.arena)+16, 1<<16)))
	}
	t.arena = append(t.arena, list...)
	t.lists = append(t.lists, slices.Clip(t.arena[len(t.arena)-len(list):]))
	t.byHash[hash] = set(len(t.lists) - 1)
	return set(len(t.lists) - 1)
}

// unite appends the union of two sorted lists to dst.
func unite(dst, a, b []int32) []int32 {
	for len(a) > 0 && len(b) > 0 {
		x, y := a[0], b[0]
		dst = append(dst, min(x, y))
		if x <= y {
			a = a[1:]
		}
		if y <= x {
			b = b[1:]
		}
	}
	return append(append(dst, a...), b...)
}

// subtract appends the elements of a sorted list that b lacks to dst.
func subtract(dst, a, b []int32) []int32 {
	for _, x := range a {
		for len(b) > 0 && b[0] < x {
			b = b[1:]
		}
		if len(b) == 0 || b[0] != x {
			dst = append(dst, x)
		}
	}
	return dst
}

// memo remembers some results of an operation on two numbers.
type memo []struct {
	a, b   int32
	result set
}

// newMemo returns a memo that suits a problem of size n. The first number of a key is never 0.
func newMemo(n int) memo {
	size := 64
	for size < n && size < 1<<18 {
		size *= 2
	}
	return make(memo, size)
}

// slot returns where the result for a and b belongs, and whether it is there.
func (m memo) slot(a, b int32) (*set, bool) {
	e := &m[(uint64(a)*0x9e3779b97f4a7c15+uint64(b)*0xc2b2ae3d27d4eb4f)>>40&uint64(len(m)-1)]
	found := e.a == a && e.b == b
	e.a, e.b = a, b
	return &e.result, found
}
