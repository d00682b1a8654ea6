package stated

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/config"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/source"
)

// Origin is the definition of a slot, as the debug info has it. It leads from contracts back to names and text.
type Origin struct {
	config.Target          // Owner is empty if C has no name for it
	Pos           llvm.Pos // the line of the member, the global or the function

	module *llvm.Module
	owner  *owner
	self   *variable
	tag    string // of a member's struct
}

// Locate returns nil if the module does not define the slot's function, struct or global.
func Locate(m *llvm.Module, slot contract.Slot) *Origin {
	o := &Origin{Target: config.Target{Kind: slot.Kind}, module: m}
	name := slot.Of[strings.LastIndexByte(slot.Of, ':')+1:]
	switch slot.Kind {
	case contract.Member:
		o.locateMember(slot)
	case contract.Global:
		if v := o.global(name); v != nil && v.slot == slot {
			o.Owner, o.Pos, o.owner = name, m.GlobalPos(ir.Symbol(slot.Of)), &owner{vars: []*variable{v}}
		}
	default:
		if s := m.Signature(name); s != nil && string(s.Symbol) == slot.Of {
			o.Owner, o.Pos, o.owner = name, s.Pos, definition(name, s)
		}
	}
	if o.Pos.Line == 0 {
		return nil
	}
	if o.self = o.owner.at(slot); o.self == nil {
		return nil
	}
	if slot.Kind != contract.Global {
		o.Name = o.self.name
	}
	return o
}

func (o *owner) at(slot contract.Slot) *variable {
	if o.result != nil && o.result.slot == slot {
		return o.result
	}
	if i := slices.IndexFunc(o.vars, func(v *variable) bool { return v.slot == slot && v.class != bitField }); i >= 0 {
		return o.vars[i]
	}
	return nil
}

func (o *Origin) global(name string) *variable {
	sym := o.module.Lookup(name)
	if sym == nil || sym.Global == nil || sym.Global.Name != name {
		return nil
	}
	return &variable{slot: contract.Slot{Kind: contract.Global, Of: string(sym.Global.Symbol)}, name: name, cType: described(sym.Global.Type)}
}

func (o *Origin) locateMember(slot contract.Slot) {
	f := &finder{Unit: Unit{Module: o.module}}
	for _, r := range f.allRecords() {
		if r.Tag != "" && !strings.HasPrefix(slot.Of, r.Tag+".") {
			continue
		}
		shape := r.Shape()
		if shape == nil || len(shape.Fields) == 0 || shape.Fields[0].Member.Struct != slot.Of || f.hasTwin(r) {
			continue
		}
		o.owner, o.tag = structOwner(shape), r.Tag
		if i := slices.Index(o.owner.vars, o.owner.at(slot)); i >= 0 {
			o.Pos, o.Owner = o.module.FieldPos(&shape.Fields[i]), f.nameAround(r, o.owner.vars[i].name)
		}
		return
	}
}

// nameAround returns the name of a struct or, if it has none, that of the one whose members its own count as.
func (f *finder) nameAround(inner llvm.Record, member string) string {
	for _, r := range append([]llvm.Record{inner}, f.allRecords()...) {
		if r.Tag == "" && len(r.Names) == 0 || r.Shape() == nil || holderOf(r.Shape(), member) != inner.Shape() {
			continue
		}
		if r.Tag != "" {
			return r.Tag
		}
		return r.Names[0]
	}
	return ""
}

// Rule says a claim on the slot by names. It reports false if no rule means the same. The rule's Owner may be empty.
func (o *Origin) Rule(c contract.Claim) (config.Rule, bool) {
	r := config.Rule{Target: o.Target, Form: c.Form, Times: 1, Plus: c.Plus, Min: c.Min, Max: c.Max}
	if c.By.Kind != 0 {
		by := o.owner.at(c.By.Slot)
		if c.By.Kind == contract.Global {
			by = o.global(c.By.Name)
		}
		if by == nil || by.slot != c.By.Slot || by.name == "" {
			return r, false
		}
		r.By = by.name
	}
	element := o.self.element(1)
	if c.Form == contract.Single && c.Unit != element {
		r.Form, r.Plus = contract.Counted, 1
	}
	switch r.Form {
	case contract.Counted:
		if r.Bytes = o.self.void || element == 0 || c.Unit%element != 0; r.Bytes {
			element = 1
		}
		r.Times = c.Unit / element
		r.Plus *= r.Times
	case contract.Terminated, contract.Ended:
		if c.Unit != element && (c.Form == contract.Terminated || c.Plus != 0) {
			return r, false
		}
	default:
	}
	said, err := config.ParseRule("f(return)", r.Claim())
	said.Target = o.Target
	return said, err == nil && o.self.expect("", targets[r.Form]...) == nil && (o.Name != "" || o.Kind == contract.Result || o.Kind == contract.Global)
}

// Declared finds the slot among the declarations of the file of Pos, or returns nil. Only those on its line matter.
func (o *Origin) Declared(all []source.Declared) *source.Declared {
	role, name := source.AsFunction, o.Owner
	switch o.Kind {
	case contract.Member:
		role, name = source.AsMember, o.Name
	case contract.Global:
		role = source.AsVariable
	default:
	}
	var found []*source.Declared
	for i, d := range all {
		if d.Role == role && d.Name == name && d.Line == o.Pos.Line {
			found = append(found, &all[i])
		}
	}
	if len(found) > 1 {
		found = slices.DeleteFunc(found, func(d *source.Declared) bool { return d.Tag != o.tag })
	}
	switch {
	case len(found) != 1:
		return nil
	case o.Kind != contract.Param:
		return found[0]
	}
	if i := slices.IndexFunc(found[0].Params, func(p source.Declared) bool { return p.Name == o.Name }); i >= 0 {
		return &found[0].Params[i]
	}
	return nil
}
