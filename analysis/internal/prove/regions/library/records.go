package library

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/regions/memory"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// This file has what is known of the structs that the system reads and fills. Where
// their layout differs between targets, it is taken from the members that the function selects.

// nameInRecord says that the member which the model names holds a string of input
// that ends inside it. The record may end with that string.
func (c *call) nameInRecord(o *values.Object) {
	i := slices.IndexFunc(c.fn.Values, func(v *ir.Value) bool {
		return v != nil && v.Op == ir.OpField && v.Member != nil && v.Member.Array && v.Member.Name == c.model.Result.Member
	})
	if i < 0 || o.Kind != values.Unseen || c.fn.Values[i].Size <= 1 {
		return
	}
	member, source := c.fn.Values[i], c.source()
	start, size := sym.N(member.Int), sym.N(member.Size)
	name, path := values.Value{Obj: o, E: start, Part: &values.Part{Start: start, Size: size}}, o.Path.Offset(member.Int)
	length := c.lengthUpTo(size.Plus(-1), source)
	c.vals.HoldsAtLeast(o, start.Add(length).Plus(1))
	c.mem.Record(&memory.Write{To: name, Size: size, Path: path, Input: source, Text: true, Partial: true})
	c.strs.Learn(name, 1, path, length, sym.Cond{E: sym.Invalid})
}

// addressSize returns the size of an internet address of a family.
func (c *call) addressSize(family *ir.Value) sym.Expr {
	const inet, short, long = 2, 4, 16 // AF_INET is 2 on every system
	switch n, known := c.vals.Value(family).E.Int64(); {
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
func (c *call) vectors() (writes []*memory.Write) {
	list, word := c.model.Vectors, c.fn.Target.Pointer
	if list == nil {
		return nil
	}
	pointerAt := func(p values.Value, path *values.Path, off int64) (values.Value, *values.Path) {
		return c.mem.PointerAt(c.before, p.Plus(sym.N(off)), path.Offset(off)), path.Offset(off).Deref()
	}
	p, path, count := c.arg(list.Arg), c.path(list.Arg), c.quantity(list.Count)
	if list.Count == nil {
		// msg_iov and msg_iovlen follow a pointer and its length.
		count = c.sizeAt(p.Plus(sym.N(3*word)), path.Offset(3*word))
		p, path = pointerAt(p, path, 2*word)
	}
	n, known := count.Int64()
	if !known || n < 0 || n > maxVectors {
		c.list(list.Arg, list.Write, true, values.Value{Obj: c.vals.UnseenObject(values.Unseen, c.before, nil)}, sym.Invalid, nil)
		return nil
	}
	c.total = sym.Expr{}
	for i := range n {
		to, at := pointerAt(p, path, 2*i*word)
		size := c.sizeAt(p.Plus(sym.N((2*i+1)*word)), path.Offset((2*i+1)*word))
		c.total = c.total.Add(size)
		if c.list(list.Arg, list.Write, list.Write, to, size, nil); list.Write {
			writes = append(writes, &memory.Write{To: to, Size: size, Path: at, Partial: true, Input: c.source()})
		}
	}
	return writes
}
