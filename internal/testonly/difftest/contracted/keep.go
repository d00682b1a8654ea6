package contracted

import "slices"

// This file chooses the values of some siblings so that they keep their contracts, with nothing to spare.

func isForm(forms ...string) func(Contract) bool {
	return func(c Contract) bool { return slices.Contains(forms, c.Form) }
}

func (t *planner) about(owner string, v variable) []Contract {
	name := numbered(v.name, t.number)
	return slices.DeleteFunc(slices.Clone(t.contracts[numbered(owner, t.number)]), func(c Contract) bool { return c.Name != name })
}

// siblings are the parameters of a function, the members of a struct, or the globals.
type siblings struct {
	*planner
	list   []variable
	own    [][]Contract
	values []value
	null   []bool
}

// by returns the index of the sibling that a contract names, or -1.
func (s *siblings) by(c Contract) int {
	return slices.IndexFunc(s.list, func(v variable) bool { return numbered(v.name, s.number) == c.By })
}

func (t *planner) choose(owner string, list []variable, depth int) []value {
	s := &siblings{planner: t, list: list, values: make([]value, len(list))}
	for _, v := range list {
		s.own, s.null = append(s.own, t.about(owner, v)), append(s.null, v.pointer && t.percent(6))
	}
	s.chooseIntegers()
	for i, v := range list {
		switch {
		case !v.pointer || s.null[i] || s.values[i].block != 0:
		case v.record != nil:
			s.values[i] = t.structOf(v.record, depth)
		default:
			s.choosePointers(s.group(i))
		}
	}
	return s.values
}

// fit returns n as its type holds it.
func (c scalar) fit(n int64) int64 {
	shift := 64 - 8*c.size
	if c.unsigned {
		return int64(uint64(n) << shift >> shift)
	}
	return n << shift >> shift
}

func (t *planner) between(least, most int64) int64 {
	most = max(least, min(most, least+300))
	return pick(t.dice, least, most, most, least+t.Int64N(most-least+1))
}

func (s *siblings) chooseIntegers() {
	// A count needs a block, unless its pointer is null.
	counts, negative := make([]bool, len(s.list)), make([]bool, len(s.list))
	for i, own := range s.own {
		for _, c := range own {
			if by := s.by(c); by >= 0 && (c.Form == "counted" && !s.null[i] || c.Form == "limited") {
				counts[by], negative[by] = true, c.Negative
			}
		}
	}
	for i, v := range s.list {
		if !v.isInteger() {
			continue
		}
		n := pick(s.dice, s.Int64N(3), s.Int64N(10), s.Int64N(10), s.Int64N(18))
		switch {
		case s.percent(4):
			n = pick[int64](s.dice, 127, 128, 255, 256, 257)
		case s.percent(20) && (!counts[i] || negative[i]):
			n = pick[int64](s.dice, -1, -1, -2, -8, 1<<15, 1<<31-1, 1<<31, 1<<32+1, 1<<62, -1<<63)
		}
		if counts[i] && (n > 1<<15 || v.fit(n) != n) {
			n = 1
		}
		for _, c := range s.own[i] {
			if c.Form == "bounded" && (v.fit(n) < c.Min || v.fit(n) > c.Max) {
				n = s.between(c.Min, c.Max)
			}
		}
		s.values[i].n = v.fit(n)
	}
	for range 2 { // a limit may have one itself
		for i, own := range s.own {
			for _, c := range own {
				if by := s.by(c); c.Form == "limited" && by >= 0 && (s.values[i].n < 0 || s.values[i].n > s.values[by].n+c.Plus) {
					s.values[i].n = s.between(0, s.values[by].n+c.Plus)
				}
			}
		}
	}
}

// structOf returns a pointer to a struct: often one that is there already.
func (t *planner) structOf(r *record, depth int) value {
	if depth > 1 || depth == 1 && t.percent(60) {
		return value{}
	}
	id := t.IntN(len(t.blocks))
	if first := slices.IndexFunc(t.blocks, func(b block) bool { return b.record == r }); t.blocks[id].record != r {
		id = first
	}
	if id > 0 && depth == 0 && t.percent(60) {
		return value{block: id}
	}
	_, size := r.layout()
	id = t.newBlock(block{size, r}, "")
	t.fill(id, depth+1)
	return value{block: id}
}

// group returns the pointers that lie in one block with the one at an index: by contract, or mostly as they are meant to.
func (s *siblings) group(index int) []int {
	group, meant := []int{index}, s.list[index].family && s.percent(85)
	ties := func(i, j int) bool {
		return slices.ContainsFunc(s.own[i], func(c Contract) bool { return isForm("ended", "started")(c) && s.by(c) == j })
	}
	for k := 0; k < len(group); k++ {
		for j, v := range s.list {
			i := group[k]
			if v.pointer && s.values[j].block == 0 && !slices.Contains(group, j) && (ties(i, j) || ties(j, i) || meant && v.family) {
				group = append(group, j)
			}
		}
	}
	return group
}

// choosePointers puts a group of pointers into one block.
func (s *siblings) choosePointers(group []int) {
	const tries = 64
	ordered := func() bool {
		return !slices.ContainsFunc(group, func(i int) bool {
			return slices.ContainsFunc(s.own[i], func(c Contract) bool {
				by := s.by(c)
				return c.Form == "ended" && s.values[by].n < s.values[i].n || c.Form == "started" && s.values[by].n > s.values[i].n
			})
		})
	}
	for try := 0; try < tries && (try == 0 || !ordered()); try++ {
		span, least := pick[int64](s.dice, 1, 3, 12), int64(1<<62)
		for _, i := range group {
			s.values[i].n = s.Int64N(span) * max(s.list[i].size, 1)
			least = min(least, s.values[i].n)
		}
		for _, i := range group {
			s.values[i].n -= least
		}
	}
	size, terminated := int64(0), false
	for _, i := range group {
		size = max(size, s.values[i].n+s.need(i))
		terminated = terminated || slices.ContainsFunc(s.own[i], isForm("terminated"))
	}
	at := s.roomOf(size, terminated)
	for _, i := range group {
		s.values[i] = value{at.block, at.n + s.values[i].n}
	}
}

// need returns the bytes that the contracts put behind a pointer.
func (s *siblings) need(i int) (bytes int64) {
	single := true
	for _, c := range slices.Concat(s.own...) {
		single = single && (c.Form != "ended" || s.by(c) != i)
	}
	for _, c := range s.own[i] {
		by := value{}
		if s.by(c) >= 0 {
			by = s.values[s.by(c)]
		}
		switch c.Form {
		case "counted":
			bytes, single = max(bytes, (max(by.n, -1<<16)+c.Plus)*c.Unit), false
		case "ended":
			bytes, single = max(bytes, by.n-s.values[i].n+c.Plus*c.Unit), false
		case "terminated":
			bytes = max(bytes, pick[int64](s.dice, 1, 2, 1+s.Int64N(10)))
		}
	}
	if single && s.list[i].scalar == void {
		return max(bytes, pick[int64](s.dice, 1, 4, 8))
	} else if single {
		return max(bytes, s.list[i].size)
	}
	return min(bytes, 1<<20)
}

// roomOf returns a pointer with exactly so many bytes behind it. At times it shares them, or is a member of a struct.
func (t *planner) roomOf(size int64, terminated bool) value {
	id := t.IntN(len(t.blocks))
	var at value
	switch b := t.blocks[id]; {
	case b.record != nil && !terminated && t.percent(30):
		offsets, _ := b.record.layout()
		if i := t.IntN(len(offsets)); b.record.members[i].isInteger() && b.record.members[i].size == size {
			return value{id, offsets[i]}
		}
	case b.record == nil && b.size >= max(size, 1) && t.percent(40):
		at = value{id, b.size - size}
	}
	if at.block == 0 {
		at.block = t.newBlock(block{size: size}, "")
	}
	if terminated {
		t.put(value{at.block, at.n + size - 1}, 1, value{})
	}
	return at
}
