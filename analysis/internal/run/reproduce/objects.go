package reproduce

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/script"
)

// An object is memory of the script. It is a block of the heap, so that both of its ends are guarded.
type object struct {
	name   string // empty if nothing leads to it
	about  string
	typ    *ir.CType // the pointer; nil if C cannot name it
	shared bool      // a stand-in uses it
	callee *standIn  // if it is called
}

const (
	largestBlock = 1 << 34
	// slack is added to memory of unknown size, for the code that the run did not follow.
	slack = 256
)

// planObjects names and types the objects by the first way that leads to each.
func (w *writer) planObjects() {
	w.names[w.entry.Decl.Name], w.names["main"] = true, true
	for _, o := range w.symbolsInScript() {
		w.names[cName(o)] = true
	}
	for _, s := range w.standIns {
		for _, c := range s.calls {
			name := "fencepost_from_" + s.name
			for _, v := range answerValues(c.Answer) {
				w.reach(v, object{name: name, about: "what " + s.title() + " gives", shared: true})
			}
		}
	}
	for _, p := range w.parameters() {
		v := w.parameter(p)
		w.reach(w.Script.Args[p.Int], object{name: v.Name, about: "the argument '" + v.Name + "'", typ: w.pointerType(v.Type, p)})
	}
	for _, g := range w.globals() {
		w.reachAll(g.Contents, w.Program.Global(g.Symbol).Type, cName(g.Symbol), false)
	}
}

func (w *writer) pointerType(t *ir.CType, p *ir.Value) *ir.CType {
	if t != nil && p.Flags&ir.ByValue != 0 {
		return &ir.CType{Kind: ir.CPointer, Name: t.Name + " *", Size: w.entry.Target.Pointer, Elem: t}
	}
	return t
}

func answerValues(a *script.Answer) []script.Value {
	values := append(pointersIn(a.Contents), a.Results...)
	for _, write := range a.Writes {
		values = append(values, pointersIn(write.Contents)...)
	}
	return values
}

func pointersIn(contents script.Contents) (values []script.Value) {
	for _, p := range contents {
		if p.Bytes == "" {
			values = append(values, p.Pointer)
		}
	}
	return values
}

// symbolsInScript returns the globals that the script sets, and those and the functions that it points to.
func (w *writer) symbolsInScript() (symbols []ir.Symbol) {
	values := append([]script.Value{}, w.Script.Args...)
	for _, g := range w.Script.Globals {
		symbols, values = append(symbols, g.Symbol), append(values, pointersIn(g.Contents)...)
	}
	for _, o := range w.Script.Objects {
		values = append(values, pointersIn(o.Contents)...)
	}
	for _, v := range values {
		if v.Func != "" {
			symbols = append(symbols, v.Func)
		}
	}
	return symbols
}

func (w *writer) reach(v script.Value, as object) {
	if v.Object == 0 || w.objects[v.Object-1].name != "" {
		return
	}
	o := &w.objects[v.Object-1]
	o.name, o.about, o.shared = w.fresh(as.name), as.about, as.shared
	var elem *ir.CType
	if t := as.typ; t != nil && t.Kind == ir.CPointer && t.Elem != nil && v.Bits == 0 && w.canName(t.Elem) && w.canName(t) {
		o.typ, elem = t, t.Elem
	}
	w.reachAll(w.Script.Objects[v.Object-1].Contents, elem, o.name, as.shared)
}

// reachAll follows the pointers in the contents of some elements of a type.
func (w *writer) reachAll(contents script.Contents, t *ir.CType, name string, shared bool) {
	for i := len(contents) - 1; i >= 0; i-- {
		if p := contents[i]; p.Bytes == "" && p.Count > 0 {
			path, typ := w.partAt(t, p.Offset)
			w.reach(p.Pointer, object{name: name + "_" + path, about: "what '" + name + "' leads to", typ: typ, shared: shared})
		}
	}
}

// partAt returns a name and the type for the scalar at an offset in some elements of a type.
func (w *writer) partAt(t *ir.CType, offset int64) (name string, part *ir.CType) {
	name = "target"
	for t != nil && t.Size > 0 && offset >= 0 {
		if offset >= t.Size {
			name = fmt.Sprint(offset / t.Size)
		}
		switch offset %= t.Size; t.Kind {
		case ir.CArray:
			t = t.Elem
		case ir.CStruct:
			members, _ := w.File.Members(t.Name)
			t = nil
			for _, m := range members {
				if m.Offset <= offset && offset < m.Offset+m.Type.Size {
					name, t, offset = m.Name, m.Type, offset-m.Offset
					break
				}
			}
		default:
			return name, t
		}
	}
	return name, nil
}

var basicType = regexp.MustCompile(`^(?:(?:void|char|short|int|long|signed|unsigned|float|double|_Bool)(?: |$))+$`)

// canName reports whether a type can be written after the file, and assigned.
func (w *writer) canName(t *ir.CType) bool {
	base := strings.TrimSpace(t.Name[:strings.IndexAny(t.Name+"*", "*([")])
	if basicType.MatchString(base) {
		return !strings.Contains(t.Name, "[]")
	}
	_, ok := w.File.Members(base)
	return ok && !w.names[base]
}

// pointer returns an expression that can be assigned to any pointer.
func (w *writer) pointer(v script.Value) string {
	var base string
	switch {
	case v.Func != "":
		base = "&" + w.symbol(v.Func)
	case v.Object == 0 && v.Bits == 0:
		return "0"
	case v.Object == 0:
		return fmt.Sprintf("(void *)%#x", uint64(v.Bits))
	case w.objects[v.Object-1].callee != nil:
		return "(void *)" + w.objects[v.Object-1].callee.cName()
	default:
		if base = w.objects[v.Object-1].name; v.Bits == 0 && w.objects[v.Object-1].typ == nil {
			return "(void *)" + base
		} else if v.Bits == 0 {
			return base
		}
	}
	if v.Bits == 0 {
		return "(void *)" + base
	}
	return "(void *)(" + moved("(char *)"+base, v.Bits) + ")"
}

// room returns the offsets that a block must have to stand for an object.
func (w *writer) room(o *machine.Object, contents script.Contents, least int64) (low, high int64) {
	if o.Size >= 0 {
		high = o.Size
	} else {
		low, high = w.extent(contents)
		touched := w.journal.Touched[o]
		low, high = min(low, touched.Low), max(high, touched.High)
		// A struct that is overrun at its last member ends there, so that the guard follows at once.
		if f := w.journal.Fault; f.Pointer.Object == o && endsObject(f) {
			high = max(touched.High, f.Pointer.Member.Start+f.Pointer.Member.Size)
		} else {
			high = max(high, least) + slack
		}
	}
	if uint64(high-low) > largestBlock {
		refuse("a block of %d bytes", uint64(high-low))
	}
	return low &^ 15, high
}

func (w *writer) block(low, high int64) string {
	block := fmt.Sprintf("%s(%d)", w.helper("block"), high-low)
	if low < 0 {
		return "(void *)(" + moved("(char *)"+block, -low) + ")"
	}
	return block
}

func (o *object) declaration() string {
	if o.typ == nil {
		return "char *" + o.name
	}
	return declare(o.typ.Name, o.name)
}

// hostOf returns the object in whose block another lies: itself, unless the run has compared
// their addresses and needs them close, as it does a start and an end.
func (w *writer) hostOf(i int) int {
	const near = 1 << 12
	objects, host := w.Script.Objects, i
	for k, other := range objects {
		distance := objects[i].Address - other.Address
		if objects[host].Size < 0 && -near < distance && distance < near && other.Address != 0 && w.objects[k].isBlock() && (other.Size >= 0 || k < host) {
			host = k
		}
	}
	if host != i {
		return w.hostOf(host)
	}
	return i
}

func (o *object) isBlock() bool { return o.name != "" && o.callee == nil }

// makeObjects allocates all objects before it fills any, since they may point to each other.
func (w *writer) makeObjects() code {
	var blocks, guests, filling code
	rooms := map[int]machine.Extent{}
	for i, o := range w.objects {
		if !o.isBlock() {
			continue
		}
		given, t, least := w.Script.Objects[i], target{bytes: o.name}, int64(0)
		if o.typ != nil {
			t, least = target{bytes: "(char *)" + o.name, name: o.name, typ: o.typ.Elem, many: true}, o.typ.Elem.Size
		}
		low, high := w.room(w.journal.Objects[i], given.Contents, least)
		filling = append(filling, w.lay(t, given.Contents, low, high)...)
		if host := w.hostOf(i); host == i || w.Script.Objects[host].Size < 0 {
			distance := given.Address - w.Script.Objects[host].Address
			rooms[host] = machine.Extent{Low: min(rooms[host].Low, low+distance) &^ 15, High: max(rooms[host].High, high+distance)}
		}
	}
	for i, o := range w.objects {
		if !o.isBlock() {
			continue
		}
		given, name, room := w.Script.Objects[i], o.declaration(), rooms[i]
		if o.shared {
			name = o.name
		}
		switch host := w.hostOf(i); {
		case host != i:
			guests.add("%s = (void *)(%s);", name, moved("(char *)"+w.objects[host].name, given.Address-w.Script.Objects[host].Address))
			guests.explain("%s", o.about)
		case given.Size >= 0:
			blocks.add("%s = %s;", name, w.block(0, given.Size))
			blocks.explain("%s: exactly %s", o.about, count(given.Size, "byte"))
		default:
			blocks.add("%s = %s;", name, w.block(room.Low-given.Address&15, room.High))
			blocks.explain("%s: any size that is large enough", o.about)
		}
	}
	return slices.Concat(blocks, guests, filling)
}

// sharedObjects declares what the stand-ins use and main sets up.
func (w *writer) sharedObjects() (out code) {
	for _, o := range w.objects {
		if o.shared && o.callee == nil {
			out.add("static %s;", o.declaration())
			out.explain("%s", o.about)
		}
	}
	for _, s := range w.standIns {
		if s.symbol == "" {
			out.add("static %s;", s.head())
		}
	}
	return out
}
