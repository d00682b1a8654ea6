package ir

// loops finds the loop forest and sets Block.Loop, after Havlak, "Nesting of
// Reducible and Irreducible Loops". A loop is the descendants of its header
// that lead back to it; once found, it is collapsed into the header.
func (s *search) loops() []*Loop {
	var loops []*Loop
	outer := make([]int32, len(s.blocks)) // union-find: the header that a node is collapsed into
	for v := range outer {
		outer[v] = int32(v)
	}
	find := func(v int32) int32 {
		for outer[v] != v {
			outer[v] = outer[outer[v]]
			v = outer[v]
		}
		return v
	}
	sideEntries := map[int32][]int32{} // by header: the nodes outside that jump into the body
	var work []int32

	for h := int32(len(s.blocks) - 1); h >= 0; h-- {
		header := s.blocks[h]
		below := func(v int32) bool { return h <= v && v <= s.last[h] }
		for _, p := range header.Preds {
			if below(int32(p.Index)) {
				work = append(work, int32(p.Index))
			}
		}
		if len(work) == 0 {
			continue
		}
		loop := &Loop{Header: header}
		header.Loop = loop
		loops = append(loops, loop)
		for len(work) > 0 {
			from := work[len(work)-1]
			work = work[:len(work)-1]
			if !below(from) {
				loop.Irreducible = true
				sideEntries[h] = append(sideEntries[h], from)
				continue
			}
			v := find(from)
			if v == h {
				continue
			}
			outer[v] = h
			c := s.blocks[v]
			if c.Loop == nil {
				c.Loop = loop
			} else {
				c.Loop.Parent = loop
				work = append(work, sideEntries[v]...)
				delete(sideEntries, v)
			}
			for _, p := range c.Preds {
				work = append(work, int32(p.Index))
			}
		}
	}
	return loops
}
