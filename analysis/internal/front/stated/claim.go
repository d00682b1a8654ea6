package stated

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/config"
	"fencepost/analysis/internal/ir"
)

type class uint8

const (
	unknown class = iota
	integer
	pointer
	array
	floating
	bitField
	other
)

// cType is what a contract needs of a type.
type cType struct {
	class     class
	size      int64
	unsigned  bool
	void      bool    // it points to that
	ofStructs bool    // it points to them
	elements  []int64 // the sizes of *x, **x and so on; 0 where that is incomplete or variable
}

func described(t *ir.CType) cType {
	if t == nil {
		return cType{class: other}
	}
	c := cType{class: other, size: t.Size, unsigned: t.Kind == ir.CUnsigned}
	switch t.Kind {
	case ir.CSigned, ir.CUnsigned, ir.CEnum:
		c.class = integer
	case ir.CPointer:
		c.class = pointer
	case ir.CArray:
		c.class = array
	default:
	}
	if c.class == pointer && (t.Elem == nil || t.Elem.Kind == ir.COther && t.Elem.Size == 0) {
		c.elements, c.void = []int64{1}, true // as in GNU C
		return c
	}
	for e := t.Elem; e != nil; e = e.Elem {
		c.elements = append(c.elements, e.Size)
	}
	c.ofStructs = t.Elem != nil && t.Elem.Kind == ir.CStruct
	return c
}

// element returns the size of what so many subscripts select, or 0.
func (t cType) element(subscripts int) int64 {
	if subscripts > len(t.elements) {
		return 0
	}
	return t.elements[subscripts-1]
}

// variable is a slot with its type. The slot is zero if it cannot be told.
type variable struct {
	slot  contract.Slot
	name  string
	alias string // its name in the declaration at hand, if that differs
	cType
}

func (v *variable) public() contract.Var {
	return contract.Var{Slot: v.slot, Name: v.name, Size: v.size, Unsigned: v.unsigned, Array: v.class == array}
}

// owner is a function, a struct, or some globals: variables that may bound each other.
type owner struct {
	title     string // for messages
	noun      string // what it calls a variable
	vars      []*variable
	result    *variable
	open      bool // it may have more variables than the unit shows
	prototype bool

	refusal string // why none of its variables can have a contract
}

func (o *owner) find(name string) *variable {
	if i := slices.IndexFunc(o.vars, func(v *variable) bool { return cmp.Or(v.alias, v.name) == name }); i >= 0 && name != "" {
		return o.vars[i]
	}
	return nil
}

// errUnknown says that this unit sees too little to tell whether a rule fits.
var errUnknown = errors.New("unknown")

func (o *owner) lacks(name string) error {
	if o.open {
		return errUnknown
	}
	var names []string
	for _, v := range o.vars {
		if v.name != "" {
			names = append(names, v.name)
		}
	}
	const listed = 12
	if o.noun == "global" || len(names) == 0 || len(names) > listed {
		return fmt.Errorf("%s has no %s '%s'", o.title, o.noun, name)
	}
	return fmt.Errorf("%s has no %s '%s', only %s", o.title, o.noun, name, strings.Join(names, ", "))
}

var classWords = []string{integer: "an integer", pointer: "a pointer", array: "an array", floating: "a float", bitField: "a bit-field"}

// expect checks that a variable is of one of some classes.
func (v *variable) expect(role string, classes ...class) error {
	name := "'" + v.name + "'"
	if v.slot.Kind == contract.Result {
		name = "the result"
	}
	switch {
	case v.class == unknown:
		return errUnknown
	case v.class == other || v.class == floating:
		return fmt.Errorf("%s needs %s, and %s is not one", role, classWords[classes[0]], name)
	case !slices.Contains(classes, v.class):
		return fmt.Errorf("%s needs %s, and %s is %s", role, classWords[classes[0]], name, classWords[v.class])
	case v.slot.Kind == 0:
		return errUnknown
	}
	return nil
}

// targets are the classes that each form applies to.
var targets = [][]class{
	contract.Denied: {pointer, array, integer}, contract.Single: {pointer}, contract.Counted: {pointer, array},
	contract.Ended: {pointer}, contract.Started: {pointer}, contract.Terminated: {pointer, array},
	contract.Bounded: {integer}, contract.Limited: {integer},
}

// claim resolves a rule for a variable, which may be nil. The error says why it does not fit.
func (o *owner) claim(v *variable, r config.Rule) (contract.Claim, error) {
	if o.refusal != "" {
		return contract.Claim{}, errors.New(o.refusal)
	}
	if v == nil {
		return contract.Claim{}, o.lacks(r.Name)
	}
	c := contract.Claim{Var: v.public(), Form: r.Form, Plus: r.Plus, Min: r.Min, Max: r.Max}
	if err := v.expect(r.Word(), targets[r.Form]...); err != nil {
		return c, err
	}
	if r.By != "" {
		by, want := o.find(r.By), integer
		if by == nil || by == v {
			return c, o.lacks(r.By)
		}
		if r.Form == contract.Ended || r.Form == contract.Started {
			want = pointer
		}
		if err := by.expect("the argument of "+r.Word(), want); err != nil {
			return c, err
		}
		c.By = by.public()
	}
	if r.Form == contract.Denied || v.class == integer {
		return c, v.holds(r)
	}
	if c.Unit = v.element(1); r.Bytes {
		c.Unit = 1
	}
	if r.By != "" && r.Times > 1 {
		c.Unit, c.Plus = product(c.Unit, r.Times), r.Plus/r.Times
	}
	if c.Unit == 0 || c.Plus != 0 && product(c.Unit, max(c.Plus, -c.Plus)) == 0 {
		return c, errUnknown
	}
	return c, nil
}

// holds checks that an integer can take the values of a range.
func (v *variable) holds(r config.Rule) error {
	if r.Form != contract.Bounded {
		return nil
	}
	width := int(8 * v.size)
	if !v.unsigned {
		width--
	}
	if r.Min < 0 && (v.unsigned || bits.Len64(uint64(^r.Min)) > width) || r.Max > 0 && bits.Len64(uint64(r.Max)) > width {
		return fmt.Errorf("its type does not hold all values from %d to %d", r.Min, r.Max)
	}
	return nil
}

// product returns 0 unless both factors are positive, and small enough for the size of an object.
func product(a, b int64) int64 {
	const limit = 1 << 48
	if a <= 0 || b <= 0 || a > limit/b {
		return 0
	}
	return a * b
}
