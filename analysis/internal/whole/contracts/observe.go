package contracts

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/ir"
)

// Observations are what one body shows of slots. They are plain data that depends on the body alone.
type Observations struct {
	Mentions  []Mention
	Uses      []Use
	Handovers []Handover
	Changes   []Change
	Reads     []Read
	Zeroed    []string // the structs that it clears, or that are globals
}

// Traits say what a slot is, and what is done with it.
type Traits uint32

// The traits.
const (
	isPointer Traits = 1 << iota
	ofChars          // it points to, or is an array of, plain char
	ofVoid
	ofStructs   // it points to structs or unions
	isRead      // at its start, or a member there
	roams       // it is accessed at an offset that varies
	isWritten   // through it
	isString    // the library reads it as one
	isScanned   // its bytes are tested for zero
	endsScan    // and a zero ends a loop
	isMoved     // the slot gets a step from its own value
	varies      // the slot gets a pointer that is no constant
	isIndex     // an integer that selects from an array of a fixed length, or bounds what does
	isEnded     // a zero is stored in it at an offset that varies
	isExposed   // its address is handed on
	mayBeBelow0 // the code tests it for that
	mayBe0
	isPrinted // a floating-point number, with all its digits and no limit
	isParsed  // one that is read from text
)

func (t Traits) has(any Traits) bool { return t&any != 0 }

// Mention is a slot that a body names. One of a callee has no Name.
type Mention struct {
	contract.Var
	Unit   int64 // the size of what it points to
	Tail   int64 // how much of that may be missing
	Traits Traits
	At     ir.Loc // where it is first used as a string, or else at all
}

// Read is the first load of a member or a global from one address.
type Read struct {
	Mention int32
	At      ir.ID
}

// useKind is how an access ties its pointer to a sibling.
type useKind uint8

const (
	guarded   useKind = iota // a test of By bounds an offset that varies
	sized                    // By gives the size of a library call
	counting                 // By goes down in the loop that moves the pointer
	announced                // a test of By comes before an access at a constant offset
	indexed                  // By is the subscript of a read
	stepped                  // By is a part of where a read starts
	appended                 // a write starts at By, or further on
	ends                     // a zero is stored at By
	compared                 // both are integers, or both pointers
)

// Use ties two slots together: the access stays within Plus bytes beyond By elements of Unit bytes.
type Use struct {
	Kind       useKind
	Of, By     contract.Slot
	Unit, Plus int64
	Cursor     contract.Slot // a third sibling that is the offset
	FromOne    bool          // the index starts at 1
	At         ir.Loc
}

// Handover is a store or a call that gives the slot To a pointer, and with it the slot By a count or an end.
// One without By tells of the pointer alone: it is Measured if that is a new block.
type Handover struct {
	To, By contract.Slot
	At     ir.Loc

	// If the pointer's room is seen, it is Unit times the count plus Spare bytes; or with no Unit, Spare bytes where the count is Count.
	Measured           bool
	Exact              bool // and no more
	Unit, Spare, Count int64

	// Else they may come from two other slots, with a count that is Less than theirs.
	From, FromBy contract.Slot
	Less         int64
}

type observer struct {
	*forms
	Observations
	mentions map[contract.Slot]int
	stores   []store
}

// Observe reads a body.
func Observe(fn *ir.Func) *Observations {
	o := &observer{forms: newForms(fn), mentions: map[contract.Slot]int{}}
	for _, p := range fn.Params {
		if l := o.leafOf(o.of(p)); l != nil {
			o.note(&l.place, 0, p.Loc)
		}
	}
	for _, b := range fn.Blocks {
		for _, v := range b.Values {
			o.instruction(v)
		}
	}
	for i := range o.stores {
		o.stored(&o.stores[i])
	}
	for _, l := range o.leaves[1:] {
		if i, mentioned := o.mentions[l.Slot]; mentioned && l.value.Op == ir.OpLoad {
			o.Reads = append(o.Reads, Read{int32(i), l.value.ID})
		}
	}
	return new(o.Observations)
}

func (o *observer) instruction(v *ir.Value) {
	switch v.Op {
	case ir.OpLoad:
		o.scalarAccess(v)
	case ir.OpStore:
		o.scalarAccess(v)
		o.expose(v.Args[1])
		if p := o.placeAt(v.Args[0]); p.Kind != 0 && p.Size == v.Size && !p.Array {
			o.stores = append(o.stores, store{v, p})
		}
	case ir.OpCopy, ir.OpFill:
		o.transfer(v)
	case ir.OpField:
		if v.Args[0].Op == ir.OpGlobal && v.Member != nil && !slices.Contains(o.Zeroed, v.Member.Struct) {
			o.Zeroed = append(o.Zeroed, v.Member.Struct)
		}
	case ir.OpCmp:
		if o.comparison(v); v.Pred > ir.NE && v.Args[1].Op == ir.OpConst && v.Args[1].Int > ' ' {
			o.classTest(v, v.Args[0])
		}
	case ir.OpSigma:
		if l := v.Block.Preds[0].Loop; v.Type.Bits > 1 && v.Flags&ir.Negated == 0 && slices.Contains(v.Cases, 0) {
			o.zeroTest(v.Args[0], v.Args[0], l != nil && !l.Contains(v.Block), 2)
		}
	case ir.OpPhi:
		o.countdown(v)
	case ir.OpCall:
		o.call(v)
	}
}

// note adds to what is known of a slot.
func (o *observer) note(p *place, traits Traits, at ir.Loc) {
	if p.Kind == 0 {
		return
	}
	i, known := o.mentions[p.Slot]
	if !known {
		i, o.mentions[p.Slot] = len(o.Mentions), len(o.Mentions)
		o.Mentions = append(o.Mentions, Mention{Var: contract.Var{Slot: p.Slot}, At: at})
	}
	m := &o.Mentions[i]
	if traits.has(isString|isScanned) && !m.Traits.has(isString|isScanned) {
		m.At = at
	}
	if m.Traits |= traits; p.ctype == nil {
		return
	}
	if m.Var, m.Unit = p.Var, p.unit(); p.isPointer() {
		m.Traits |= isPointer
	}
	switch elem := p.ctype.Elem; {
	case elem == nil:
		if p.isPointer() {
			m.Traits |= ofVoid
		}
	case elem.Name == "char":
		m.Traits |= ofChars
	case elem.Kind == ir.CStruct || elem.Kind == ir.CUnion:
		m.Traits, m.Tail = m.Traits|ofStructs, elem.Tail
	}
}

// use records a use, once.
func (o *observer) use(of, by *place, u Use) {
	u.Of, u.By = of.Slot, by.Slot
	if !slices.ContainsFunc(o.Uses, func(old Use) bool { old.At = u.At; return old == u }) {
		o.note(of, 0, u.At)
		o.note(by, 0, u.At)
		o.Uses = append(o.Uses, u)
	}
}

// expose notes a pointer that is handed on, if it is the address of an integer slot.
func (o *observer) expose(p *ir.Value) {
	if at := o.placeAt(p); at.isInteger() {
		o.note(&at, isExposed, p.Loc)
	}
}
