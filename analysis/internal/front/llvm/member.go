package llvm

import "fencepost/analysis/internal/ir"

// partAt returns the element or the member of a struct that holds an offset, and where it starts.
func (s *Shape) partAt(offset int64) (part *Shape, start int64) {
	switch {
	case offset < 0:
	case s.Kind == ir.CArray && s.Elem.Size > 0:
		return s.Elem, offset - offset%s.Elem.Size
	case s.Kind == ir.CStruct:
		for _, f := range s.Fields {
			if f.Offset <= offset && offset < f.Offset+f.Shape.Size {
				return f.Shape, f.Offset
			}
		}
	}
	return nil, 0
}

// memberAt returns the innermost struct that has a scalar member at an offset, as in [ir.Member], and the offset in that.
func (s *Shape) memberAt(offset int64) (owner string, at int64) {
	for s != nil {
		part, start := s.partAt(offset)
		if part != nil && s.Kind == ir.CStruct && !part.IsAggregate() {
			return s.Fields[0].Member.Struct, start
		}
		s, offset = part, offset-start
	}
	return "", 0
}

// pointeeSizeAt returns the size of what the pointer at an offset points to, or 0 if that is not known.
func (s *Shape) pointeeSizeAt(offset int64) int64 {
	for s != nil && s.IsAggregate() {
		part, start := s.partAt(offset)
		s, offset = part, offset-start
	}
	if s == nil || s.C == nil || s.C.Elem == nil {
		return 0
	}
	return s.C.Elem.Size
}

// ArrayMemberAt returns the innermost array member at an offset that has room for so many bytes, or a size of 0.
// A row counts too, if the bytes are known to be a part of it.
// A constant address does not tell &g from g.name, and the member is the one that proves less.
func (s *Shape) ArrayMemberAt(offset, bytes int64) (start, size int64, row bool) {
	for at := int64(0); s != nil; {
		part, from := s.partAt(offset - at)
		if at += from; part != nil && part.Kind == ir.CArray && part.Size >= bytes && (s.Kind == ir.CStruct || 0 < bytes && bytes < part.Size) {
			start, size, row = at, part.Size, s.Kind != ir.CStruct
		}
		s = part
	}
	return start, size, row
}
