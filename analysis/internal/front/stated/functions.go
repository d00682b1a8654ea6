package stated

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/source"
)

// head is one declaration of a function that the unit defines or calls.
type head struct {
	*source.Declared
	*llvm.Signature
	file *File
}

func (f *finder) defines(h head) bool {
	return h.Pos.Line == h.Line && f.Respell(h.Pos).File == h.file.Path
}

// heads returns the declarations that pass a test, definitions first.
func (f *finder) heads(test func(*source.Declared) bool) []head {
	var definitions, prototypes []head
	for _, file := range f.Files {
		for i := range file.outer {
			d := &file.outer[i]
			if d.Role != source.AsFunction || !test(d) {
				continue
			}
			f.Watched = append(f.Watched, d.Name)
			switch h := (head{d, f.Module.Signature(d.Name), file}); {
			case h.Signature == nil:
			case f.defines(h):
				definitions = append(definitions, h)
			default:
				prototypes = append(prototypes, h)
			}
		}
	}
	return append(definitions, prototypes...)
}

func (f *finder) functions() {
	for _, h := range f.heads(f.statesAnything) {
		o := f.function(h)
		if o == nil {
			continue
		}
		s := site{o, h.scope(), true}
		if f.saysMore(h, o) && h.Conditional && !f.defines(h) {
			s.live = f.oracle.reaches(h.file.Path, h.Offset)
		}
		for _, a := range h.Annotations {
			if index, said, ok := onParameter(a, o); ok {
				f.annotated(s, o.vars[index], []source.Annotation{said})
			}
		}
		for i, p := range h.Declared.Params {
			f.annotated(s, o.vars[i], append(slices.Clip(p.Annotations), f.arrayType(p)...))
		}
		f.annotated(s, o.result, h.Annotations)
	}
}

func (f *finder) statesAnything(d *source.Declared) bool {
	return len(d.Annotations) > 0 || slices.ContainsFunc(d.Params, f.states)
}

func (f *finder) states(p source.Declared) bool {
	return len(p.Annotations) > 0 || f.arrayTypes[p.Type]
}

// saysMore spares the questions on a prototype that only repeats its definition.
func (f *finder) saysMore(h head, o *owner) bool {
	for i, p := range h.Declared.Params {
		if f.states(p) && !f.taken[o.vars[i].slot] {
			return true
		}
	}
	return slices.ContainsFunc(h.Annotations, func(a source.Annotation) bool {
		if index, _, ok := onParameter(a, o); ok {
			return !f.taken[o.vars[index].slot]
		}
		return !f.taken[o.result.slot]
	})
}

// arrayType gives a parameter the brackets of its typedef. The name may be something else under another #if.
func (f *finder) arrayType(p source.Declared) []source.Annotation {
	if !f.arrayTypes[p.Type] {
		return nil
	}
	object := "(*(" + p.Type + " *)0)"
	length := "__builtin_types_compatible_p(" + p.Type + ", __typeof__(&*" + object + ")) ? 0 : sizeof " + object + " / sizeof *" + object
	return []source.Annotation{{Place: p.Place, Says: source.Lengths, Args: [][]string{{length}}}}
}

// onParameter turns an attribute of gcc's, which numbers parameters, into an annotation of one.
// Without a size, `access` asks for one element or more, which limits only a pointer to a struct.
func onParameter(a source.Annotation, o *owner) (index int, said source.Annotation, ok bool) {
	if a.Says != source.Accesses && a.Says != source.TakesString {
		return 0, a, false
	}
	var indexes []int
	for _, arg := range a.Args {
		n, err := strconv.Atoi(strings.Join(arg, ""))
		if err != nil || n < 1 || n > len(o.vars) {
			return 0, a, false
		}
		indexes = append(indexes, n-1)
	}
	switch {
	case a.Says == source.TakesString:
		a.Says = source.Terminated
	case len(indexes) > 1:
		a.Says, a.Args = source.CountedBy, [][]string{{o.vars[indexes[1]].alias}}
	case o.vars[indexes[0]].ofStructs || o.vars[indexes[0]].class == unknown:
		a.Says = source.Single
	default:
		return 0, a, false
	}
	return indexes[0], a, true
}

func (h head) scope() scope {
	var params []string
	for _, p := range h.Declared.Params {
		params = append(params, p.Text)
	}
	return scope{h.file.Path, h.End, strings.Join(params, ", ")}
}

// function returns the parameters under the names that a declaration gives them; nil if it is not the function's.
func (f *finder) function(h head) *owner {
	if h.Pos.Line > 0 {
		o := definition(h.Name, h.Signature)
		if len(o.vars) != len(h.Declared.Params) {
			return nil
		}
		for i, p := range h.Declared.Params {
			if v := o.vars[i]; !f.defines(h) {
				v.alias = cmp.Or(p.Name, source.UnnamedAt(i))
			}
		}
		return o
	}
	o, at := newFunction(h.Name, h.Symbol), h.scope()
	o.title, o.prototype = "the prototype of '"+h.Name+"'", true
	var names []string
	for i, p := range h.Declared.Params {
		levels := 1
		if n := len(p.Annotations); n > 0 && p.Annotations[n-1].Says == source.Lengths {
			levels = len(p.Annotations[n-1].Args)
		}
		name := cmp.Or(p.Name, source.UnnamedAt(i))
		o.vars, names = append(o.vars, &variable{name: p.Name, alias: name, cType: f.oracle.typeOf(at, name, levels)}), append(names, name)
	}
	o.result.cType = f.oracle.typeOf(at, "("+h.Name+")("+strings.Join(names, ", ")+")", 1)
	number(o.vars, h.Signature)
	return o
}

func definition(name string, s *llvm.Signature) *owner {
	o := newFunction(name, s.Symbol)
	for i, p := range s.Params {
		o.vars = append(o.vars, &variable{name: p.Name, alias: cmp.Or(p.Name, source.UnnamedAt(i)), cType: described(p.Type)})
	}
	o.result.cType = described(s.Result)
	number(o.vars, s)
	return o
}

func newFunction(name string, symbol ir.Symbol) *owner {
	result := &variable{slot: contract.Slot{Kind: contract.Result, Of: string(symbol)}}
	return &owner{title: "'" + name + "'", noun: "parameter", result: result}
}

// functionNamed returns the definition of a function, or else its prototypes.
func (f *finder) functionNamed(name string) (owners []*owner) {
	f.Watched = append(f.Watched, name)
	if s := f.Module.Signature(name); s == nil {
		return nil
	} else if s.Pos.Line > 0 {
		return []*owner{definition(name, s)}
	}
	for _, h := range f.heads(func(d *source.Declared) bool { return d.Name == name }) {
		if o := f.function(h); f.oracle.reaches(h.file.Path, h.Offset) {
			owners = append(owners, o)
		}
	}
	return owners
}

// number gives parameters their slots. A scalar is one argument in the IR, and anything else is any number
// of them. So the scalars at both ends can be counted off, and those in between have only their names.
func number(params []*variable, s *llvm.Signature) {
	first, last := 0, len(s.Args)
	if last > 0 && s.Args[0].Result {
		first++
	}
	isScalar := func(v *variable) bool {
		return v.class == pointer || (v.class == integer || v.class == floating) && v.size <= 8
	}
	from, to := 0, len(params)
	for from < to && isScalar(params[from]) {
		from++
	}
	for to > from && isScalar(params[to-1]) {
		to--
	}
	if spare := last - first - (len(params) - (to - from)); spare < 0 || spare > 0 && from == to {
		return
	}
	for i, v := range params {
		at := first + i
		if i >= to {
			at = last - (len(params) - i)
		} else if i >= from {
			at = slices.IndexFunc(s.Args, func(a llvm.Argument) bool { return a.Name == v.name && a.Name != "" })
		}
		if at >= 0 && isScalar(v) && s.Args[at].Type.Size == v.size && (s.Args[at].Type.Kind == llvm.Pointer) == (v.class == pointer) {
			v.slot = contract.Slot{Kind: contract.Param, Of: string(s.Symbol), At: int64(at)}
		}
	}
}
