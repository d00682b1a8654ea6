package regions

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/sym"
)

// This file has what is known of the structs that the system reads and fills. Where
// their layout differs between targets, it is taken from the members that the function selects.

// nameInRecord says that the member which the model names holds a string of input
// that ends inside it. The record may end with that string.
func (c *libraryCall) nameInRecord(o *Object) {
	i := slices.IndexFunc(c.IR.Values, func(v *ir.Value) bool {
		return v != nil && v.Op == ir.OpField && v.Member != nil && v.Member.Array && v.Member.Name == c.model.Result.Member
	})
	if i < 0 || o.Kind != Unseen || c.IR.Values[i].Size <= 1 {
		return
	}
	member, source := c.IR.Values[i], c.source()
	start, size := sym.N(member.Int), sym.N(member.Size)
	name, where := Value{Obj: o, E: start, Part: &Part{Start: start, Size: size}}, o.where.moved(member.Int)
	length := c.lengthUpTo(size.Plus(-1), source)
	c.holdsAtLeast(o, start.Add(length).Plus(1))
	c.record(&write{to: name, size: size, where: where, source: source, text: true, partial: true})
	c.learn(c.cellAt(name, 1, lengthCell, false, where), Value{E: length, Fits: fitsBoth}, sym.Cond{E: sym.Invalid})
}

// readsRecords reports whether the call fills a buffer that the function reads as
// one of the model's records. The system delivers those whole and with true lengths,
// so they are no evidence of an overrun. They prove nothing either: the descriptor may be another.
func (c *libraryCall) readsRecords() bool {
	if len(c.model.Records) == 0 || len(c.model.Buffers) == 0 {
		return false
	}
	buffer := map[*ir.Value]bool{}
	markBases(c.v.Args[c.model.Buffers[0].Arg%libc.Indirect+1], buffer)
	return slices.ContainsFunc(c.IR.Values, func(v *ir.Value) bool {
		if v == nil || v.Op != ir.OpField || v.Member == nil {
			return false
		}
		if tag, _, _ := strings.Cut(v.Member.Struct, "."); !slices.Contains(c.model.Records, tag) {
			return false
		}
		record := map[*ir.Value]bool{}
		markBases(v, record)
		for base := range record {
			// A pointer that is loaded may be the buffer's, loaded once more.
			if buffer[base] || base.Op == ir.OpLoad {
				return true
			}
		}
		return false
	})
}

// markBases marks v and the pointers that it is computed from.
func markBases(v *ir.Value, marks map[*ir.Value]bool) {
	if marks[v] {
		return
	}
	marks[v] = true
	if v.Op == ir.OpField || v.Op == ir.OpIndex {
		markBases(v.Args[0], marks)
	} else if v.Op == ir.OpPhi {
		for _, arg := range v.Args {
			markBases(arg, marks)
		}
	}
}

// addressSize returns the size of an internet address. A family that is not
// a constant likely belongs to the address, so it is no evidence of the larger.
func (c *libraryCall) addressSize(family *ir.Value) sym.Expr {
	const inet, short, long = 2, 4, 16 // AF_INET is 2 on every system
	switch n, known := c.Value(family).E.Int64(); {
	case !known:
		return c.between(sym.N(short), sym.N(long))
	case n == inet:
		return sym.N(short)
	}
	return sym.N(long)
}

// maxVectors bounds the elements of a list of struct iovec that are followed.
const maxVectors = 8

// vectors lists the accesses of the buffers of readv and its kin, and returns those that are writes.
func (c *libraryCall) vectors() (writes []*write) {
	list, word := c.model.Vectors, c.IR.Target.Pointer
	if list == nil {
		return nil
	}
	pointerAt := func(p Value, where *handle, off int64) (Value, *handle) {
		return c.fetch(c.before, c.cellAt(p.plus(sym.N(off)), word, pointerCell, false, where.moved(off))), where.moved(off).pointee()
	}
	p, where, count := c.arg(list.Arg), c.where(list.Arg), c.quantity(list.Count)
	if list.Count == nil {
		// msg_iov and msg_iovlen follow a pointer and its length.
		count = c.sizeAt(p.plus(sym.N(3*word)), where.moved(3*word))
		p, where = pointerAt(p, where, 2*word)
	}
	n, known := count.Int64()
	if !known || n < 0 || n > maxVectors {
		c.list(list.Arg, list.Write, true, Value{Obj: c.unseenObject(Unseen, c.before, nil)}, sym.Invalid, nil)
		return nil
	}
	c.total = sym.Expr{}
	for i := range n {
		to, at := pointerAt(p, where, 2*i*word)
		size := c.sizeAt(p.plus(sym.N((2*i+1)*word)), where.moved((2*i+1)*word))
		c.total = c.total.Add(size)
		if c.list(list.Arg, list.Write, list.Write, to, size, nil); list.Write {
			writes = append(writes, &write{to: to, size: size, where: at, partial: true, source: c.source()})
		}
	}
	return writes
}
