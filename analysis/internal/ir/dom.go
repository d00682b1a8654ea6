package ir

// Dominators follow Lengauer and Tarjan, "A Fast Algorithm for Finding
// Dominators in a Flowgraph". The simpler iterative algorithms are quadratic on
// a long chain of ifs that share an exit.

import "slices"

// search is a depth-first search of the flow graph. Its nodes are preorder
// numbers, which it also stores in Block.Index.
type search struct {
	blocks []*Block
	parent []int32
	last   []int32 // the greatest descendant
	post   []int32 // the nodes in postorder
}

func newSearch(blocks []*Block) *search {
	n := len(blocks)
	slab := make([]int32, 4*n)
	s := &search{blocks: make([]*Block, 0, n), parent: take(&slab, n), last: take(&slab, n), post: take(&slab, n)[:0]}
	left := slab // successors not yet visited
	for _, c := range blocks {
		c.Index = -1
	}
	enter := func(c *Block, parent int32) int32 {
		c.Index = len(s.blocks)
		s.blocks = append(s.blocks, c)
		s.parent[c.Index], left[c.Index] = parent, int32(len(c.Succs))
		return int32(c.Index)
	}
	for v := enter(blocks[0], -1); v >= 0; {
		if left[v] == 0 {
			s.last[v] = int32(len(s.blocks) - 1)
			s.post = append(s.post, v)
			v = s.parent[v]
			continue
		}
		// Last successor first, so that reverse postorder follows the source.
		left[v]--
		if next := s.blocks[v].Succs[left[v]]; next.Index < 0 {
			v = enter(next, v)
		}
	}
	return s
}

// dominators returns the immediate dominator of every node but the entry.
func (s *search) dominators() []int32 {
	n := len(s.blocks)
	slab := make([]int32, 6*n)
	idom, semi, label := take(&slab, n), take(&slab, n), take(&slab, n)
	ancestor, bucket, next := take(&slab, n), take(&slab, n), take(&slab, n)
	for v := range int32(n) {
		semi[v], label[v], ancestor[v], bucket[v] = v, v, -1, -1
	}
	var path []int32
	eval := func(v int32) int32 {
		path = path[:0]
		for u := v; ancestor[u] >= 0 && ancestor[ancestor[u]] >= 0; u = ancestor[u] {
			path = append(path, u)
		}
		for _, u := range slices.Backward(path) {
			a := ancestor[u]
			if semi[label[a]] < semi[label[u]] {
				label[u] = label[a]
			}
			ancestor[u] = ancestor[a]
		}
		return label[v]
	}
	for w := int32(n - 1); w > 0; w-- {
		for _, p := range s.blocks[w].Preds {
			semi[w] = min(semi[w], semi[eval(int32(p.Index))])
		}
		next[w], bucket[semi[w]] = bucket[semi[w]], w
		parent := s.parent[w]
		ancestor[w] = parent
		for v := bucket[parent]; v >= 0; v = next[v] {
			idom[v] = parent
			if u := eval(v); semi[u] < semi[v] {
				idom[v] = u
			}
		}
		bucket[parent] = -1
	}
	for w := 1; w < n; w++ {
		if idom[w] != semi[w] {
			idom[w] = idom[idom[w]]
		}
	}
	return idom
}

// order sorts the blocks as [Func] promises, and sets their Index, Idom, Last
// and Loop. The first block is the entry.
func order(blocks []*Block) ([]*Block, []*Loop) {
	s := newSearch(blocks)
	idom, loops := s.dominators(), s.loops()

	size := make([]int, len(s.blocks)) // of the dominator subtree
	for _, v := range s.post {
		size[v]++
		if v > 0 {
			size[idom[v]] += size[v]
		}
	}
	// A block's Last grows as its children claim their ranges.
	sorted := make([]*Block, len(s.blocks))
	for _, v := range slices.Backward(s.post) {
		c := s.blocks[v]
		if v > 0 {
			c.Idom = s.blocks[idom[v]]
			c.Index = c.Idom.Last + 1
			c.Idom.Last += size[v]
		}
		c.Last = c.Index
		sorted[c.Index] = c
	}
	slices.SortFunc(loops, func(a, b *Loop) int { return a.Header.Index - b.Header.Index })
	return sorted, loops
}
