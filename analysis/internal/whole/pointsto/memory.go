package pointsto

// cell is an area of an object that is read, or one that is written. Each
// written cell has an edge to every read cell that it overlaps.
type cell struct {
	area
	node int32
}

var everywhere = area{anywhere, 1}

func (s *solver) readCell(l int32, size int64) int32 {
	at := &s.locations[l]
	switch {
	case s.opaque(at.object):
		return unknownNode
	case s.objects[at.object].kind == text, s.objects[at.object].kind == code:
		return noNode
	}
	result, found := s.readCells.slot(l+1, int32(size))
	if found && size < 1<<30 {
		return int32(*result)
	}
	o := &s.objects[at.object]
	c, isNew := s.findCell(&o.reads, at.area(size))
	*result = set(c.node)
	if isNew {
		for _, w := range o.writes {
			if w.overlaps(c.area) {
				s.edge(w.node, c.node)
			}
		}
	}
	return c.node
}

func (s *solver) writeCell(l int32, size int64) int32 {
	at := s.locations[l]
	switch {
	case s.objects[at.object].constant:
		return noNode
	case s.opaque(at.object):
		return escapeSink
	}
	result, found := s.writeCells.slot(l+1, int32(size))
	if !found || size >= 1<<30 {
		*result = set(s.cellToWrite(at.object, at.area(size)))
	}
	return int32(*result)
}

func (s *solver) cellToWrite(object int32, a area) int32 {
	o := &s.objects[object]
	c, isNew := s.findCell(&o.writes, a)
	if !isNew {
		return c.node
	}
	if s.escaped[object] {
		s.edge(c.node, escapeSink)
	}
	for _, r := range o.reads {
		if r.overlaps(c.area) {
			s.edge(c.node, r.node)
		}
	}
	for _, w := range o.watchers {
		s.forward(c, w)
	}
	return c.node
}

func (s *solver) findCell(cells *[]cell, a area) (c cell, isNew bool) {
	s.work += len(*cells) / 2
	if a.shape == anywhere {
		a = everywhere
	}
	for _, c := range *cells {
		if c.area == a {
			return c, false
		}
	}
	if len(*cells) >= min(maxPlaces, 8*s.limit) && a != everywhere {
		return s.findCell(cells, everywhere)
	}
	c = cell{a, s.newNodes(1)}
	*cells = append(*cells, c)
	return c, true
}

// transfer is a copy of a block. What its sources hold goes to pieces, which
// lie at offsets from the start of the block, and from there to its targets.
type transfer struct {
	size    int64
	pieces  []cell
	targets []int32
}

// watcher is a transfer that reads from a location.
type watcher struct{ transfer, location int32 }

func (s *solver) copyBlock(to, from int32, size int64) {
	if to == noNode || from == noNode {
		return
	}
	s.transfers = append(s.transfers, transfer{size: size})
	t := int32(len(s.transfers) - 1)
	s.use(from, use{kind: useSource, arg: t})
	s.use(to, use{kind: useTarget, arg: t})
}

func (s *solver) addSource(t, l int32) {
	id := s.locations[l].object
	o := &s.objects[id]
	switch {
	case s.opaque(id):
		s.addUnknownPiece(t)
	case o.kind != text && o.kind != code:
		w := watcher{t, l}
		o.watchers = append(o.watchers, w)
		for _, c := range o.writes {
			s.forward(c, w)
		}
	}
}

func (s *solver) forward(c cell, w watcher) {
	s.work += 4
	from, size := &s.locations[w.location], s.transfers[w.transfer].size
	if !c.overlaps(from.area(size)) {
		return
	}
	if piece, left := (area{c.minus(from.shape()), c.size}).cut(from.room(size)); left {
		s.edge(c.node, s.piece(w.transfer, piece))
	}
}

func (s *solver) addUnknownPiece(t int32) { s.edge(unknownNode, s.piece(t, everywhere)) }

func (s *solver) piece(t int32, a area) int32 {
	if len(s.transfers[t].pieces) >= maxPlaces/8 {
		a = everywhere
	}
	c, isNew := s.findCell(&s.transfers[t].pieces, a)
	if isNew {
		for _, l := range s.transfers[t].targets {
			s.place(c, l, s.transfers[t].size)
		}
	}
	return c.node
}

func (s *solver) addTarget(t, l int32) {
	s.transfers[t].targets = append(s.transfers[t].targets, l)
	for _, c := range s.transfers[t].pieces {
		s.place(c, l, s.transfers[t].size)
	}
}

func (s *solver) place(piece cell, l int32, size int64) {
	s.work += 4
	to := s.locations[l]
	a, left := piece.cut(to.room(size))
	switch {
	case !left || s.objects[to.object].constant:
	case s.opaque(to.object):
		s.edge(piece.node, escapeSink)
	case piece.area == everywhere || size == unsized && to.step != 0 && to.member != far:
		s.edge(piece.node, s.cellToWrite(to.object, to.area(size)))
	default:
		s.edge(piece.node, s.cellToWrite(to.object, area{a.plus(to.shape()), a.size}))
	}
}
