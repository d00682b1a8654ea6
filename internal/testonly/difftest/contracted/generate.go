package contracted

import (
	"math/rand/v2"
	"slices"
	"strconv"
)

type dice struct{ *rand.Rand }

func (d dice) percent(n int) bool { return d.IntN(100) < n }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func number(n int64) string { return strconv.FormatInt(n, 10) }

// A part is something that a function is given, in one parameter or two.
type part uint8

const (
	counted part = iota
	countFirst
	sized
	ended
	text
	vector
	cursor
	ring
	output
	opaque
	globalBuffer
	globalRing
	parts
)

type generator struct {
	dice
	Program
	element, count    scalar
	slots             int64 // of a ring
	stated            int   // the percentage of declarations that state their contracts
	vec, cursor, ring *record
}

// Generate returns the program of a seed.
func Generate(seed uint64) Program {
	g := &generator{dice: dice{rand.New(rand.NewPCG(seed, 1))}, Program: Program{Seed: seed}}
	g.element, g.count, g.slots, g.stated = pick(g.dice, elements...), pick(g.dice, integers...), pick[int64](g.dice, 4, 5, 8), pick(g.dice, 0, 0, 50, 100)
	// A program keeps to a few parts, so that its functions have something to infer from, and to call each other with.
	themes := []part{part(g.IntN(int(parts))), part(g.IntN(int(parts))), pick(g.dice, counted, vector, vector, text, cursor, ring)}
	closed, most := g.percent(35), 4
	if closed {
		// One slip costs a closed program its facts, and those that stores owe are the hardest to get right.
		most = 2
		if g.percent(70) {
			themes = []part{pick(g.dice, vector, vector, vector, ring, globalRing, globalBuffer)}
		}
	}
	for _, theme := range themes {
		g.declare(theme)
	}
	for i := range 3 + g.IntN(3) {
		if closed && i > 1 && g.percent(50) {
			break
		}
		f := function{name: "f" + strconv.Itoa(i) + "@", static: closed || i < 2 && g.percent(25)}
		for range 1 + g.IntN(2) {
			f.parts = append(f.parts, pick(g.dice, themes...))
		}
		g.functions = append(g.functions, g.define(f, most))
	}
	if closed {
		g.close()
	}
	return g.Program
}

func (g *generator) buffer(name string) variable {
	return variable{name: name, scalar: g.element, pointer: true}
}

func (g *generator) integer(name string) variable { return variable{name: name, scalar: g.count} }

// maybe returns v with one of some annotations, or as it is.
func (g *generator) maybe(v variable, annotations ...string) variable {
	if g.percent(g.stated) {
		return v.stating(pick(g.dice, annotations...))
	}
	return v
}

func (g *generator) ranged(v variable, most string) variable {
	if g.percent(g.stated) {
		v.written = "_Field_range_(0, " + most + ") " + v.declaration()
	}
	return v
}

func (g *generator) record(r *record, members ...variable) *record {
	g.Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
	r.members, g.records = members, append(g.records, r)
	return r
}

// declare adds the structs and the globals of a part.
func (g *generator) declare(p part) {
	has := func(name string) bool {
		return slices.ContainsFunc(slices.Concat(g.globals, g.statics), func(v variable) bool { return v.name == name })
	}
	last := number(g.slots - 1)
	switch {
	case p == vector && g.vec == nil:
		g.vec = &record{tag: "vec@"}
		g.record(g.vec, g.maybe(g.buffer("data"), "__counted_by(cap)", "__counted_by(cap)", "__counted_by(len)", "__counted_by(cap + 1)"),
			g.ranged(g.integer("len"), "cap"), g.integer("cap"), g.ranged(g.integer("pos"), pick(g.dice, "len", "cap")),
			variable{name: "next", record: g.vec, pointer: true})
		if g.percent(25) {
			g.globals = append(g.globals, variable{name: "all@", record: g.vec})
		}
	case p == cursor && g.cursor == nil:
		start, at, end := g.buffer("start"), g.buffer("at"), g.buffer("end")
		start.family, at.family, end.family = true, true, true
		g.cursor = g.record(&record{tag: "cursor@"}, g.maybe(start, "__ended_by(end)", "__ended_by(at)"), g.maybe(at, "__ended_by(end)"), end)
	case p == ring && g.ring == nil:
		g.ring = g.record(&record{tag: "ring@"}, variable{name: "slots", scalar: g.element, length: g.slots},
			g.ranged(g.integer("head"), last), g.integer("tail"),
			variable{name: "name", scalar: char, length: 8}, g.maybe(variable{name: "label", scalar: char, pointer: true}, "__null_terminated"),
			variable{name: "user", scalar: void, pointer: true})
	case p == globalBuffer && !has("items@"):
		g.globals = append(g.globals, g.integer("item_count@"), g.maybe(g.buffer("items@"), "__counted_by(item_count@)"))
	case p == globalRing && !has("queue@"):
		list := pick(g.dice, &g.globals, &g.statics)
		*list = append(*list, variable{name: "queue@", scalar: g.element, length: g.slots}, g.integer("front@"))
	}
}

// define gives a function its parameters, and a body of at most so many statements.
func (g *generator) define(f function, most int) function {
	s := scope{generator: g}
	for i, p := range f.parts {
		f.params = append(f.params, s.receive(p, i)...)
	}
	f.params = append(f.params, variable{name: "k", scalar: pick(g.dice, integers[0], integers[0], pick(g.dice, integers...))})
	if slices.Equal(f.parts, []part{counted}) {
		s.self = f.name
	}
	f.body = []string{g.locals()}
	for range 1 + g.IntN(most) {
		f.body = append(f.body, s.statement())
	}
	return f
}

func (g *generator) locals() string { return g.element.name + ` tmp[8] = {0}; char text[8] = "abc";` }

// receive returns the parameters of the part with an index, and notes what statements can do with them.
func (s *scope) receive(p part, index int) []variable {
	name := func(names ...string) string { return names[index] }
	switch p {
	case counted, countFirst:
		a := s.buffer(name("buf", "dst"))
		n := s.integer(name(pick(s.dice, "n", "len", "count", "size", "degree"), pick(s.dice, "dst_len", "dst_size", "m")))
		if s.percent(20) {
			n.scalar = pick(s.dice, integers...)
		}
		s.buffers = append(s.buffers, pair{a.name, n.name})
		bound := n.name + pick(s.dice, "", "", "", " + 1", " - 1")
		if p == counted {
			return []variable{s.maybe(a, "__counted_by("+bound+")"), n}
		}
		if s.percent(s.stated) {
			a.written = a.scalar.name + " " + a.name + "[" + pick(s.dice, bound, bound, "4") + "]"
		}
		return []variable{n, a}
	case sized:
		a, n := variable{name: name("mem", "out"), scalar: void, pointer: true}, s.integer(name("bytes", "out_size"))
		s.bytes = append(s.bytes, pair{a.name, n.name})
		return []variable{s.maybe(a, "__sized_by("+n.name+")"), n}
	case ended:
		a, end := s.buffer(name("p", "q")), s.buffer(name("end", "q_end"))
		a.family, end.family = true, true
		s.ranges = append(s.ranges, pair{a.name, end.name})
		return []variable{s.maybe(a, "__ended_by("+end.name+")"), end}
	case text:
		a := variable{name: name("s", "t"), scalar: char, pointer: true}
		s.strings = append(s.strings, a.name)
		return []variable{s.maybe(a, "__null_terminated")}
	case vector:
		v := name("v", "w")
		s.addVector(v)
		if slices.ContainsFunc(s.globals, func(v variable) bool { return v.record != nil }) {
			s.addVector("(&all@)")
		}
		return []variable{{name: v, record: s.vec, pointer: true}}
	case cursor:
		c := name("c", "d")
		s.cursors, s.ranges = append(s.cursors, c), append(s.ranges, pair{c + "->at", c + "->end"})
		return []variable{{name: c, record: s.cursor, pointer: true}}
	case ring:
		r := name("r", "u")
		s.rings, s.indexes = append(s.rings, r), append(s.indexes, pair{r + "->slots", r + "->head"}, pair{r + "->slots", r + "->tail"})
		if s.percent(20) {
			s.opaques = append(s.opaques, r+"->user")
		}
		if s.percent(40) {
			s.strings = append(s.strings, r+"->name", r+"->label")
		}
		return []variable{{name: r, record: s.ring, pointer: true}}
	case output:
		s.outputs = append(s.outputs, name("result", "other"))
		return []variable{{name: name("result", "other"), scalar: s.count, pointer: true}}
	case opaque:
		s.opaques = append(s.opaques, name("context", "user"))
		return []variable{{name: name("context", "user"), scalar: void, pointer: true}}
	case globalBuffer:
		s.buffers = append(s.buffers, pair{"items@", "item_count@"})
	default:
		s.indexes = append(s.indexes, pair{"queue@", "front@"})
	}
	return nil
}

func (s *scope) addVector(v string) {
	s.vectors = append(s.vectors, v)
	s.buffers = append(s.buffers, pair{v + "->data", v + "->len"}, pair{v + "->data", v + "->cap"})
}
