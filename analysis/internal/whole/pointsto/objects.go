package pointsto

import "slices"

type objectKind uint8

const (
	outside objectKind = iota // not the program's own
	text
	code
	static
	stack
	heap
)

// object is a variable, a function, or all that one call allocates.
type object struct {
	kind     objectKind
	flat     bool // it has only the location "anywhere"
	constant bool
	zeroed   bool // of a heap object
	exposed  bool // its address was seen as an integer
	held     bool // memory holds its address; set once solved
	start    int32
	places   int32 // how many locations it has
	frame    int32 // the instance that a stack object belongs to
	symbol   *symbol
	roomy    int64 // of a heap object: a struct at its start has a tail if it is smaller than this

	reads, writes []cell
	watchers      []watcher
}

// The first objects. Each has one location, with the same number.
const (
	unknown   int32 = iota // whatever has escaped, and all of the foreign object
	forged                 // like unknown, once every exposed object has escaped
	foreign                // devices and the library's own memory, which may change at any time
	tokens                 // behind small integers; like foreign, but what is stored there does not escape
	arguments              // the array argv
	words                  // the strings of argv
	literals               // all string literals
)

// maxPlaces limits the locations and the cells of one object.
const maxPlaces = 1024

func (s *solver) newObject(o object) int32 {
	id := int32(len(s.objects))
	start := location{object: id}
	if o.flat {
		start.frame = anywhere
	}
	o.start = int32(len(s.locations))
	s.objects, s.escaped, s.locations = append(s.objects, o), append(s.escaped, false), append(s.locations, start)
	return id
}

// startOf returns the set that holds just the start of an object.
func (s *solver) startOf(object int32) set {
	return s.sets.intern([]int32{s.objects[object].start})
}

func (s *solver) locate(l location) int32 {
	o := &s.objects[l.object]
	if o.flat || l == (location{object: l.object}) {
		return o.start
	}
	id, found := s.locationIndex[l]
	if found {
		return id
	}
	if o.places >= maxPlaces {
		l = location{object: l.object, frame: anywhere}
	}
	o.places++
	return intern(s.locationIndex, &s.locations, l)
}

// stepped returns the locations of a set after a step.
func (s *solver) stepped(from set, step int32) set {
	result, found := s.stepSets.slot(int32(from), step)
	if found {
		return *result
	}
	list := s.scratch[:0]
	for _, l := range s.sets.lists[from] {
		o := &s.objects[s.locations[l].object]
		if s.steps[step].Kind == Rebase && (o.kind != heap || l != o.start) {
			continue
		}
		if !o.flat {
			next, known := s.stepLocations.slot(l, step)
			if !known {
				*next = set(s.locate(s.locations[l].apply(s.steps[step])))
			}
			l = int32(*next)
		}
		list = append(list, l)
	}
	s.work += 2 * len(list)
	slices.Sort(list)
	s.scratch = list
	*result = s.sets.intern(slices.Compact(list))
	return *result
}

// drain lets the objects of a set escape, or marks them as exposed.
func (s *solver) drain(sink int32, from set) {
	if _, found := s.drained.slot(int32(from), sink); found {
		return
	}
	s.work += len(s.sets.lists[from]) / 4
	for _, l := range s.sets.lists[from] {
		id := s.locations[l].object
		s.objects[id].exposed = true
		if sink == escapeSink || s.escaped[forged] {
			s.escape(id)
		}
	}
}

func (s *solver) escape(object int32) {
	if !s.escaped[object] {
		s.escaped[object] = true
		s.escaping = append(s.escaping, object)
	}
}

// release hands an escaped object to unseen code.
func (s *solver) release(id int32) {
	o := s.objects[id]
	switch {
	case id == forged:
		for other := range s.objects {
			if s.objects[other].exposed {
				s.escape(int32(other))
			}
		}
	case o.kind == code:
		s.releaseFunction(o.symbol)
	}
	for _, c := range o.writes {
		s.edge(c.node, escapeSink)
	}
	if o.constant {
		return
	}
	for _, c := range o.reads {
		s.edge(unknownNode, c.node)
	}
	for _, w := range o.watchers {
		s.addUnknownPiece(w.transfer)
	}
}

// opaque reports whether nothing is known of an object's contents.
func (s *solver) opaque(object int32) bool {
	return s.escaped[object] && !s.objects[object].constant || object == forged
}
