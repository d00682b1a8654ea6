package codec

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"sync"
	"unsafe"
)

// plan handles the values of one type, by their address. Reflection is used
// only to make it.
type plan struct {
	encode func(buf []byte, p unsafe.Pointer) []byte
	decode func(r *reader, p unsafe.Pointer)
}

var plans sync.Map // reflect.Type -> *plan

func planFor(t reflect.Type) *plan {
	known, ok := plans.Load(t)
	if !ok {
		known, _ = plans.LoadOrStore(t, planner{}.plan(t))
	}
	return known.(*plan)
}

// planner holds the plans under way, which recursive types refer to.
type planner map[reflect.Type]*plan

func (known planner) plan(t reflect.Type) *plan {
	if known[t] == nil {
		known[t] = new(plan)
		*known[t] = known.make(t)
	}
	return known[t]
}

func (known planner) make(t reflect.Type) plan {
	switch kind := t.Kind(); {
	case kind >= reflect.Bool && kind <= reflect.Float64:
		return numberPlans[t.Size()]
	case kind == reflect.String:
		return stringPlan
	case kind == reflect.Struct:
		return known.structPlan(t)
	case kind == reflect.Array:
		return known.arrayPlan(t)
	case kind == reflect.Slice:
		return known.slicePlan(t)
	case kind == reflect.Pointer:
		return known.pointerPlan(t)
	}
	panic(fmt.Sprintf("codec: %v is not plain data", t))
}

// numberPlans, by size, treat the bits of any number as a signed integer.
var numberPlans = map[uintptr]plan{1: number[int8](), 2: number[int16](), 4: number[int32](), 8: number[int64]()}

func number[T int8 | int16 | int32 | int64]() plan {
	return plan{
		func(buf []byte, p unsafe.Pointer) []byte { return binary.AppendVarint(buf, int64(*(*T)(p))) },
		func(r *reader, p unsafe.Pointer) { *(*T)(p) = T(r.varint()) },
	}
}

var stringPlan = plan{
	func(buf []byte, p unsafe.Pointer) []byte {
		s := *(*string)(p)
		return append(binary.AppendUvarint(buf, uint64(len(s))), s...)
	},
	func(r *reader, p unsafe.Pointer) { *(*string)(p) = r.string() },
}

func (known planner) structPlan(t reflect.Type) plan {
	type field struct {
		*plan
		offset uintptr
	}
	fields := make([]field, t.NumField())
	for i := range fields {
		fields[i] = field{known.plan(t.Field(i).Type), t.Field(i).Offset}
	}
	return plan{
		func(buf []byte, p unsafe.Pointer) []byte {
			for _, f := range fields {
				buf = f.encode(buf, unsafe.Add(p, f.offset))
			}
			return buf
		},
		func(r *reader, p unsafe.Pointer) {
			for _, f := range fields {
				f.decode(r, unsafe.Add(p, f.offset))
			}
		},
	}
}

// run handles elements that lie side by side.
type run struct {
	elem *plan
	size uintptr
	raw  bool // the elements are bytes
}

func (known planner) runOf(elem reflect.Type) run {
	return run{known.plan(elem), elem.Size(), elem.Kind() == reflect.Uint8}
}

func (e run) encode(buf []byte, p unsafe.Pointer, n int) []byte {
	if e.raw {
		return append(buf, unsafe.Slice((*byte)(p), n)...)
	}
	for i := range uintptr(n) {
		buf = e.elem.encode(buf, unsafe.Add(p, i*e.size))
	}
	return buf
}

func (e run) decode(r *reader, p unsafe.Pointer, n int) {
	if e.raw {
		copy(unsafe.Slice((*byte)(p), n), r.take(uint64(n)))
		return
	}
	for i := range uintptr(n) {
		e.elem.decode(r, unsafe.Add(p, i*e.size))
	}
}

func (known planner) arrayPlan(t reflect.Type) plan {
	elems, n := known.runOf(t.Elem()), t.Len()
	return plan{
		func(buf []byte, p unsafe.Pointer) []byte { return elems.encode(buf, p, n) },
		func(r *reader, p unsafe.Pointer) { elems.decode(r, p, n) },
	}
}

// slicePlan writes 0 for nil, else one more than the length. Slices of all
// types have the same header, so it reads and sets them as slices of bytes.
func (known planner) slicePlan(t reflect.Type) plan {
	elems := known.runOf(t.Elem())
	if elems.size == 0 {
		panic(fmt.Sprintf("codec: the elements of %v hold nothing", t))
	}
	return plan{
		func(buf []byte, p unsafe.Pointer) []byte {
			s := *(*[]byte)(p)
			if s == nil {
				return append(buf, 0)
			}
			buf = binary.AppendUvarint(buf, uint64(len(s))+1)
			return elems.encode(buf, unsafe.Pointer(unsafe.SliceData(s)), len(s))
		},
		func(r *reader, p unsafe.Pointer) {
			switch mark := r.uvarint(); {
			case mark == 0:
			case mark == 1:
				*(*[]byte)(p) = []byte{}
			case mark-1 > uint64(len(r.data)): // each element takes a byte at least
				r.fail()
			default:
				n, s := int(mark-1), reflect.NewAt(t, p).Elem()
				s.Grow(n)
				s.SetLen(n)
				s.SetCap(n)
				elems.decode(r, s.UnsafePointer(), n)
			}
		},
	}
}

func (known planner) pointerPlan(t reflect.Type) plan {
	elem := known.plan(t.Elem())
	return plan{
		func(buf []byte, p unsafe.Pointer) []byte {
			target := *(*unsafe.Pointer)(p)
			if target == nil {
				return append(buf, 0)
			}
			return elem.encode(append(buf, 1), target)
		},
		func(r *reader, p unsafe.Pointer) {
			if r.uvarint() != 0 {
				target := reflect.New(t.Elem()).UnsafePointer()
				*(*unsafe.Pointer)(p) = target
				elem.decode(r, target)
			}
		},
	}
}
