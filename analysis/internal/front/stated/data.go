package stated

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/source"
)

func (f *finder) allRecords() []llvm.Record {
	if f.records == nil {
		f.records = f.Module.Records()
	}
	return f.records
}

func (f *finder) members() {
	type located struct {
		member
		path string
	}
	byName := map[string][]located{}
	for _, file := range f.Files {
		for _, m := range file.members {
			byName[m.Name] = append(byName[m.Name], located{m, file.Path})
		}
	}
	if len(byName) == 0 {
		return
	}
	for _, record := range f.allRecords() {
		if !record.HasMember(func(name string) bool { return byName[name] != nil }) {
			continue
		}
		shape := record.Shape()
		if shape == nil || shape.Kind != ir.CStruct || f.hasTwin(record) {
			continue
		}
		o := structOwner(shape)
		for i := range shape.Fields {
			pos := f.Respell(f.Module.FieldPos(&shape.Fields[i]))
			for _, m := range byName[o.vars[i].name] {
				if m.path == pos.File && m.Line == pos.Line && (!m.tagged || m.Tag == record.Tag) {
					f.annotated(site{o, scope{path: m.path, offset: m.End}, true}, o.vars[i], m.Annotations)
				}
			}
		}
	}
}

// hasTwin reports whether a struct without a name shares its slots with another.
func (f *finder) hasTwin(r llvm.Record) bool {
	nameless := func(r llvm.Record) bool { return r.Tag == "" && len(r.Names) == 0 }
	return nameless(r) && slices.ContainsFunc(f.allRecords(), func(other llvm.Record) bool {
		if !nameless(other) {
			return false
		}
		a, b := r.Shape(), other.Shape()
		return b != nil && a != b && len(b.Fields) > 0 && a.Fields[0].Member.Struct == b.Fields[0].Member.Struct
	})
}

func structOwner(shape *llvm.Shape) *owner {
	o := &owner{title: "'" + shape.C.Name + "'", noun: "member"}
	for _, field := range shape.Fields {
		v := &variable{name: field.Member.Name, cType: described(field.Shape.C)}
		if v.slot = (contract.Slot{Kind: contract.Member, Of: field.Member.Struct, At: field.Offset}); field.BitField {
			v.class = bitField
		}
		o.vars = append(o.vars, v)
	}
	return o
}

// structsNamed returns the structs with a tag or a typedef. Where a member is in a struct without a name inside one, it returns that.
func (f *finder) structsNamed(name, member string) (owners []*owner) {
	for _, record := range f.allRecords() {
		if record.Tag != name && !slices.Contains(record.Names, name) {
			continue
		}
		shape := record.Shape()
		if shape == nil {
			continue
		}
		holder := holderOf(shape, member)
		if holder == nil {
			holder = shape
		}
		o := structOwner(holder)
		if o.title = "'" + name + "'"; holder != shape {
			o.title = "the part of '" + name + "' that holds '" + member + "'"
			o.refusal = f.refusalInside(holder)
		}
		if holder.Kind == ir.CUnion {
			o.refusal = "a member of a union can have no contract"
		}
		owners = append(owners, o)
	}
	return owners
}

func (f *finder) refusalInside(holder *llvm.Shape) string {
	if slices.ContainsFunc(f.allRecords(), func(r llvm.Record) bool { return r.Tag == "" && r.Shape() == holder && f.hasTwin(r) }) {
		return "it is in a struct without a name, which cannot be told from another of the same layout"
	}
	return ""
}

func holderOf(shape *llvm.Shape, member string) *llvm.Shape {
	for _, field := range shape.Fields {
		if field.Member.Name == member {
			return shape
		}
		if field.Member.Name == "" {
			if holder := holderOf(field.Shape, member); holder != nil {
				return holder
			}
		}
	}
	return nil
}

func (f *finder) globals() {
	for _, file := range f.Files {
		for _, d := range file.outer {
			if d.Role != source.AsVariable {
				continue
			}
			names := []string{d.Name}
			for _, a := range d.Annotations {
				names = append(names, slices.Concat(a.Args...)...)
			}
			at := scope{path: file.Path, offset: d.End}
			o := f.globalsOf(names)
			if v := o.find(d.Name); v != nil {
				pos := f.Respell(f.Module.GlobalPos(ir.Symbol(v.slot.Of)))
				live := !d.Conditional || pos.File == file.Path && pos.Line == d.Line || f.oracle.reaches(file.Path, d.Offset)
				f.annotated(site{o, at, live}, v, d.Annotations)
			}
		}
	}
}

// globalsOf returns those of some names that the unit defines or uses. It has nothing unless it has the first.
func (f *finder) globalsOf(names []string) *owner {
	o := &owner{title: "the file", noun: "global", open: true}
	f.Watched = append(f.Watched, names...)
	for i, name := range names {
		sym := f.Module.Lookup(name)
		if sym == nil || sym.Global == nil {
			if i == 0 {
				break
			}
			continue
		}
		v := &variable{slot: contract.Slot{Kind: contract.Global, Of: string(sym.Global.Symbol)}, name: name}
		if sym.Global.Type != nil {
			v.cType = described(sym.Global.Type)
		} else {
			v.cType = f.oracle.typeOf(f.end(), name, 1)
		}
		o.vars = append(o.vars, v)
	}
	return o
}

// end is where all globals are in sight.
func (f *finder) end() scope { return scope{path: f.Files[0].Path, offset: f.Files[0].size} }

// globalNamed returns a global with its sibling.
func (f *finder) globalNamed(name, by string) []*owner {
	if sym := f.Module.Lookup(name); sym != nil && sym.Decl != nil {
		return []*owner{{refusal: "it is a function: write " + name + "(parameter) or " + name + "(return)"}}
	}
	o := f.globalsOf([]string{name, by})
	if len(o.vars) == 1 && by != "" && f.Module.GlobalPos(ir.Symbol(o.vars[0].slot.Of)).Line > 0 {
		// The file that defines the one has to declare the other.
		declared := f.oracle.typeOf(f.end(), by, 1).class != unknown
		o.open, o.title = declared || f.oracle.answers == nil, "the file that defines it"
	}
	return []*owner{o}
}
