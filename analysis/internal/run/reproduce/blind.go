package reproduce

import (
	"fmt"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/machine"
)

// The least bytes that AddressSanitizer guards around a block of the heap, as its options ask; and around any other object.
const (
	heapGuard  = 256
	otherGuard = 12
)

// blindSpot returns why the sanitizers cannot see the fault, or nil.
func (w *writer) blindSpot() error {
	f := w.journal.Fault
	if f.Problem == machine.Wrap && f.Wrapping.Instr.Flags&ir.NoSignedWrap == 0 {
		return ErrOnlyWraps
	}
	if f.Problem == machine.Overrun && !isChecked(f) && !leavesObject(f) && !endsObject(f) {
		return ErrInObject
	}
	for _, e := range w.journal.Asked {
		if e.Instr.Op == ir.OpLoad {
			return fmt.Errorf("%w: it reads a fixed address at %s", ErrForeign, w.where(e))
		}
	}
	return nil
}

func leavesObject(f *machine.Fault) bool {
	p := f.Pointer
	return p.Object.Size >= 0 && (p.Bits < 0 || f.Bytes > p.Object.Size-p.Bits)
}

// endsObject reports whether a fault passes the end of the last member of a struct that the reproducer allocates.
func endsObject(f *machine.Fault) bool {
	m := f.Pointer.Member
	return m != nil && !f.Below && f.Pointer.Object.Size < 0 && f.Pointer.Object.Made == nil && m.Field.Instr.Member.Last
}

// straddlesEnd reports whether a fault is an unaligned load or store that starts inside its object.
func straddlesEnd(f *machine.Fault) bool {
	op, p := f.At.Instr.Op, f.Pointer
	return f.Problem == machine.Overrun && (op == ir.OpLoad || op == ir.OpStore) && 0 <= p.Bits && p.Bits < p.Object.Size && p.Bits%f.Bytes != 0
}

// isChecked reports whether UndefinedBehaviorSanitizer checks the subscript of a fault. It takes an array that ends a struct to be flexible.
func isChecked(f *machine.Fault) bool {
	return f.Subscript != nil && (f.Subscript.Instr.Args[0].Op != ir.OpField || !f.Subscript.Instr.Args[0].Member.Last)
}

// isFar reports whether an overrun may touch nothing that is guarded. A global has a guard only after its end.
func isFar(f *machine.Fault) bool {
	if f.Problem != machine.Overrun || isChecked(f) || !leavesObject(f) {
		return false
	}
	p, guard := f.Pointer, int64(heapGuard)
	if o := p.Object; o.Global != nil || o.Made != nil && o.Made.Instr.Op != ir.OpCall {
		guard = otherGuard
	}
	return p.Bits-p.Object.Size >= guard || p.Bits < 0 && (p.Object.Global != nil || p.Bits+f.Bytes <= -guard)
}
