package search

import (
	"maps"
	"slices"
	"strconv"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/script"
	"fencepost/analysis/internal/run/solve"
)

// record is what a script must say of a walk.
type record struct {
	args        []value
	given       []*ir.Value
	givenValues []value
	prelude     []ir.ID
	answers     []*answer

	entered, skipped, passed []script.Site
}

// An answer is what the world does for an instruction; or, with repeats, some earlier answers times again.
type answer struct {
	site    script.Site
	results []value
	types   []ir.Type
	writes  []change
	object  *object // that it gives

	repeats []*answer
	times   solve.Lin
}

// A change is a write by a call.
type change struct {
	arg, element int
	global       ir.Symbol
	offset, size solve.Lin
	contents     *store
}

func (w *walk) answer(v *ir.Value) *answer {
	a := &answer{site: w.site(v)}
	w.answers = append(w.answers, a)
	return a
}

func (a *answer) give(x value, t ir.Type) {
	a.results, a.types = append(a.results, x), append(a.types, t)
}

// A writer turns a record into a script, with the values that the variables have.
type writer struct {
	*walk
	out     *script.Script
	numbers map[*object]int32
	sites   map[script.Site]int
	room    int // for more answers
}

// script returns the script of the walk so far, or nil if that would be too long.
func (w *walk) script(goal script.Goal) *script.Script {
	const mostAnswers = 1 << 14
	x := &writer{walk: w, numbers: map[*object]int32{}, sites: map[script.Site]int{}, room: mostAnswers, out: &script.Script{
		Func: w.Func.Decl.Symbol, Start: w.start.Index, Prelude: slices.Clone(w.prelude),
		Unseen: slices.Clone(w.skipped), Passed: slices.Clone(w.passed), Goal: goal,
	}}
	for i, arg := range w.args {
		x.out.Args = append(x.out.Args, x.value(arg, w.Func.Params[i].Type))
	}
	for i, v := range w.given {
		x.out.Given = append(x.out.Given, script.Given{ID: v.ID, Value: x.value(w.givenValues[i], v.Type)})
	}
	for _, symbol := range slices.Sorted(maps.Keys(w.globals)) {
		if base := w.globals[symbol].base; base != nil {
			x.out.Globals = append(x.out.Globals, script.Global{Symbol: symbol, Contents: x.contents(base, 0, 0)})
		}
	}
	if x.list(w.answers, 1); x.room < 0 {
		return nil
	}
	return x.out
}

// list adds answers, all of them times in turn.
func (x *writer) list(answers []*answer, times int64) {
	var sites []script.Site
	for _, a := range answers {
		sites = append(sites, a.site)
	}
	// Sites do not share their answers, so each that is asked once in a round can have its own all at once.
	together := !slices.ContainsFunc(answers, func(a *answer) bool { return a.site.Func == "" || countOf(sites, a.site) > 1 })
	for ; times > 0 && x.room >= 0 && len(answers) > 0; times-- {
		for _, a := range answers {
			switch {
			case a.site.Func == "":
				x.list(a.repeats, x.system.Value(a.times))
			case together:
				x.add(a, times)
			default:
				x.add(a, 1)
			}
		}
		if x.room--; together {
			return
		}
	}
}

func countOf(sites []script.Site, site script.Site) (n int) {
	for _, s := range sites {
		n += int(bit(s == site))
	}
	return n
}

func (x *writer) add(a *answer, times int64) {
	out := script.Answer{Times: times, Size: -1}
	for i, result := range a.results {
		out.Results = append(out.Results, x.value(result, a.types[i]))
	}
	for _, c := range a.writes {
		offset, size := x.system.Value(c.offset), x.system.Value(c.size)
		out.Writes = append(out.Writes, script.Write{
			Arg: c.arg, Element: c.element, Global: c.global, Offset: offset, Size: size, Contents: x.contents(c.contents, offset, size),
		})
	}
	if o := a.object; o != nil {
		if o.sized {
			out.Size = x.system.Value(o.size)
		}
		if o.base != nil {
			out.Contents = x.contents(o.base, 0, out.Size)
		}
	}
	i, known := x.sites[a.site]
	if !known {
		i, x.sites[a.site] = len(x.out.Sites), len(x.out.Sites)
		x.out.Sites = append(x.out.Sites, script.Answers{Site: a.site})
	}
	x.out.Sites[i].Each = append(x.out.Sites[i].Each, out)
	x.room--
}

func (x *writer) value(v value, t ir.Type) script.Value {
	out := script.Value{Bits: x.system.Value(v.e)}
	switch o := v.obj; {
	case v.whole:
		out.Bits = t.FloatBits(float64(out.Bits))
	case t.Kind != ir.Ptr || o == nil || o.isNull || o.kind == null || o.kind == fixed:
	case o.symbol != "":
		out.Func = o.symbol
	default:
		out.Object = x.object(o)
	}
	return out
}

func (x *writer) object(o *object) int32 {
	if x.numbers[o] == 0 {
		x.out.Objects = append(x.out.Objects, script.Object{})
		x.numbers[o] = int32(len(x.out.Objects))
		out := script.Object{Address: x.usualAddress(o), Size: -1, Input: o.input}
		if o.hasAddress {
			out.Address = x.system.Value(o.address)
		}
		if o.sized {
			out.Size = x.system.Value(o.size)
		}
		if o.base != nil {
			out.Contents = x.contents(o.base, 0, out.Size)
		}
		x.out.Objects[x.numbers[o]-1] = out
	}
	return x.numbers[o]
}

// contents returns size bytes of a source, moved to an offset.
func (x *writer) contents(s *store, offset, size int64) (pieces script.Contents) {
	if s.unit > 0 && size > 0 {
		pieces = append(pieces, script.Piece{Offset: offset, Count: size / s.unit, Stride: s.unit, Bytes: x.Func.Target.Encode(s.avoid.filler(), s.unit)})
	}
	if word := x.Func.Target.Pointer; s.words {
		x.out.Objects = append(x.out.Objects, script.Object{
			Address: x.usualAddress(&object{kind: given}), Size: 2, Input: true, Contents: script.Contents{{Count: 1, Bytes: "x"}},
		})
		pieces = append(pieces, script.Piece{Offset: offset, Count: size / word, Stride: word, Pointer: script.Value{Object: int32(len(x.out.Objects))}})
	}
	for i := range s.writes {
		wr := &s.writes[i]
		piece, length := script.Piece{Offset: offset + x.system.Value(wr.off), Count: 1}, x.system.Value(wr.size)
		switch v := x.value(wr.val, wr.typ); {
		case length <= 0:
			continue
		case wr.kind == view:
			pieces = append(pieces, x.contents(wr.from, piece.Offset, length)...)
			continue
		case wr.kind == text:
			piece.Bytes = wr.bytes
		case wr.kind == numeral:
			for _, digit := range strconv.FormatInt(v.Bits, int(wr.stride)) {
				piece.Bytes += x.Func.Target.Encode(int64(digit), max(s.unit, 1))
			}
		case v.Object != 0 || v.Func != "":
			piece.Pointer = v
		default:
			piece.Bytes = x.Func.Target.Encode(v.Bits, sizeOf(wr.typ))
		}
		if wr.kind == repeated {
			piece.Count, piece.Stride = length/wr.stride, wr.stride
		}
		pieces = append(pieces, piece)
	}
	return pieces
}
