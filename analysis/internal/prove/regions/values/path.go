package values

import (
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/sym"
	"fencepost/analysis/internal/whole/pointsto"
)

// A Path is an access path: a value or a global, then offsets and dereferences.
// It names an address to the points-to oracle. A nil path may be any address.
type Path struct {
	value    *ir.Value
	global   ir.Symbol
	parent   *Path // the address is read from there
	base     *Path // or lies delta bytes past that
	delta    int64
	anywhere bool // it lies anywhere in the same object

	set      pointsto.Set
	resolved bool
}

// PathOf returns the path of a pointer of the function, or nil for another value.
func PathOf(v *ir.Value) *Path {
	if v.Type.Kind != ir.Ptr {
		return nil
	}
	return &Path{value: v}
}

// Offset returns the path delta bytes further on.
func (p *Path) Offset(delta int64) *Path {
	if p == nil || delta == 0 {
		return p
	}
	return &Path{base: p, delta: delta}
}

// Anywhere returns the path of any address in the same object.
func (p *Path) Anywhere() *Path {
	if p == nil {
		return nil
	}
	return &Path{base: p, anywhere: true}
}

// Plus returns the path e bytes further on.
func (p *Path) Plus(e sym.Expr) *Path {
	if n, ok := e.Int64(); ok {
		return p.Offset(n)
	}
	return p.Anywhere()
}

// Deref returns the path of the pointer that is stored at p.
func (p *Path) Deref() *Path {
	if p == nil {
		return nil
	}
	return &Path{parent: p}
}

// Extent returns size bytes at p, or its whole object for a size of 0 or less.
func (p *Path) Extent(oracle pointsto.Oracle, pointerSize, size int64) pointsto.Extent {
	e := pointsto.Extent{Size: size}
	for ; p.base != nil; p = p.base {
		if e.Offset += p.delta; p.anywhere {
			e.Size = 0
		}
	}
	if !p.resolved {
		switch p.resolved = true; {
		case p.value != nil:
			p.set = oracle.Of(p.value.ID)
		case p.parent != nil:
			p.set = oracle.Deref(p.parent.Extent(oracle, pointerSize, pointerSize))
		default:
			p.set = oracle.OfGlobal(p.global)
		}
	}
	if e.Set = p.set; e.Size <= 0 {
		e.Offset, e.Size = 0, pointsto.Anywhere
	}
	return e
}

// Member returns the struct member that p was written as, and the offset in that struct.
func (p *Path) Member() (*ir.Member, int64) {
	if p != nil && p.value != nil && p.value.Op == ir.OpField && p.value.Member != nil {
		return p.value.Member, p.value.Int
	}
	return nil, 0
}

// Pointer returns the value that p is, or nil if it takes steps from there.
func (p *Path) Pointer() *ir.Value {
	if p == nil {
		return nil
	}
	return p.value
}
