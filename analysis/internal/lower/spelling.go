package lower

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"

	"github.com/zeebo/xxh3"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/llvm"
	"fencepost/analysis/internal/source"
)

// Source returns the text that clang compiled for a path of the debug info, or
// nil if there is none. It must be safe for concurrent use. Without one, the
// bounds of some members and rows of globals are lost.
type Source func(path string) *source.File

// Digest is a hash of all that the result of [Func] depends on: the function's
// own digest, and what is read from the source text. It does not parse the body.
func Digest(f *llvm.Func, text Source) [16]byte {
	sum, mentions := f.Digest(), f.Mentions()
	if len(mentions.Globals)+len(mentions.Flexible) == 0 {
		return sum
	}
	h := sum[:]
	for _, mention := range mentions.Globals {
		for _, s := range text.spellings(f, mention) {
			h = binary.AppendVarint(h, int64(s.role))
			h = strconv.AppendBool(strconv.AppendBool(h, s.address), s.moved)
			h = append(append(h, strings.Join(s.path, " ")...), ';')
		}
		h = append(h, '\n')
	}
	for _, field := range mentions.Flexible {
		h = append(append(h, text.counterName(f.Module(), field)...), '\n')
	}
	return xxh3.Hash128(h).Bytes()
}

// role is the part that an operand plays in the expression at its instruction's position.
type role int

const (
	unspelled role = iota // the text is not consulted
	asRead
	asWritten
	asValue    // an operand of an operator, or what is assigned or returned
	asArgument // the first; the others follow
)

// spelling is an expression such as g.rows[2], &g or g.name + 1.
type spelling struct {
	role    role
	path    []string // member names and numbers; "?" is a subscript that is no plain number
	address bool     // it starts with &
	moved   bool     // something is added to it
}

// spellings returns the ways that a global is written at an instruction.
func (text Source) spellings(f *llvm.Func, at llvm.Mention) []spelling {
	if text == nil {
		return nil
	}
	pos := f.Pos(at.Loc)
	file := text(pos.File)
	if file == nil || pos.Column == 0 {
		return nil
	}
	offset := file.Offset(pos.Line, pos.Column)
	var found []spelling
	add := func(r role, nodes ...*source.Node) {
		for _, n := range nodes {
			if s, ok := spell(n, at.Symbol.Global.Name); ok {
				s.role = r
				found = append(found, s)
			}
		}
	}
	add(asRead, file.Reads(offset)...)
	add(asWritten, file.Written(offset))
	for _, n := range file.Anchored(offset) {
		switch {
		case n.Form == source.Binary:
			add(asValue, n.Kids...)
		case len(n.Kids) > 0 && (n.Form == source.Assign || n.Form == source.Declarator && n.Op == "="):
			add(asValue, n.Kids[len(n.Kids)-1])
		}
	}
	if n := file.NodeAt(offset); n != nil && n.Form == source.Jump {
		add(asValue, n.Kids...)
	}
	if call := file.CallAt(offset); call != nil {
		for i, arg := range call.Kids[1:] {
			add(asArgument+role(i), arg)
		}
	}
	return found
}

// spell reads an expression as a path into the variable called name.
func spell(n *source.Node, name string) (s spelling, ok bool) {
	if n == nil {
		return s, false
	}
	if n = n.Bare(); n.Form == source.Prefix && n.Op == "*" {
		n = n.Kids[0].Bare()
	}
	for n.Form == source.Cast || n.Form == source.Binary && (n.Op == "+" || n.Op == "-") {
		s.moved = s.moved || n.Form == source.Binary
		n = n.Kids[0].Bare()
	}
	if s.address = n.Form == source.Prefix && n.Op == "&"; s.address {
		n = n.Kids[0].Bare()
	}
	for ; n.Form != source.Ident; n = n.Kids[0].Bare() {
		switch {
		case n.Form == source.Member && n.Op == ".":
			s.path = append(s.path, n.Name)
		case n.Form == source.Index:
			s.path = append(s.path, subscriptOf(n.Kids[1].Bare()))
		default:
			return s, false
		}
	}
	slices.Reverse(s.path)
	return s, n.Name == name
}

const anyIndex = "?"

func subscriptOf(n *source.Node) string {
	sign := ""
	if n.Form == source.Prefix && n.Op == "-" {
		sign, n = "-", n.Kids[0].Bare()
	}
	if i, err := strconv.ParseInt(sign+strings.TrimRight(n.Name, "uUlL"), 0, 32); n.Form == source.Literal && err == nil {
		return strconv.FormatInt(i, 10)
	}
	return anyIndex
}

// resolve follows the spelling through a type. A subscript that is not a number
// is worked out from the offset that it must lead to; rest is what is added after the path.
func (s *spelling) resolve(shape *llvm.Shape, offset int64) (path []step, rest int64, ok bool) {
	var open []int      // the steps whose index is not known yet
	var strides []int64 // of those
	rest = offset
	for _, word := range s.path {
		i, err := strconv.ParseInt(word, 10, 64)
		if err != nil && word != anyIndex {
			var fields []*llvm.Field
			if fields = member(shape, word); fields == nil && len(open) == 0 && !s.moved {
				fields = memberAt(shape, rest)
			}
			if fields == nil {
				return nil, 0, false
			}
			for _, f := range fields {
				path, shape, rest = append(path, step{field: f}), f.Shape, rest-f.Offset
			}
			continue
		}
		if shape.Kind != ir.CArray || shape.Elem.Size == 0 {
			return nil, 0, false
		}
		if shape = shape.Elem; word == anyIndex {
			open, strides = append(open, len(path)), append(strides, shape.Size)
		}
		path, rest = append(path, step{index: i}), rest-i*shape.Size
	}
	// Several unknowns have several solutions. Except for an address that is
	// only passed on, what the IR has left of the indices says more.
	if len(open) > 1 || len(open) == 1 && s.moved {
		return nil, 0, false
	}
	for k, at := range open {
		path[at].index, rest = rest/strides[k], rest%strides[k]
	}
	return path, rest, rest == 0 || s.moved
}

// member returns the way to a named member, through any anonymous structs and unions.
func member(s *llvm.Shape, name string) []*llvm.Field {
	for i := range s.Fields {
		switch f := &s.Fields[i]; {
		case f.BitField:
		case f.Member.Name == name:
			return []*llvm.Field{f}
		case f.Member.Name == "":
			if inner := member(f.Shape, name); inner != nil {
				return append([]*llvm.Field{f}, inner...)
			}
		}
	}
	return nil
}

// memberAt returns the member at an offset of a struct whose members have no
// names, as that of a variable which is only declared.
func memberAt(s *llvm.Shape, offset int64) []*llvm.Field {
	for i := range s.Fields {
		if f := &s.Fields[i]; s.C == nil && f.Offset <= offset && offset < f.Offset+f.Shape.Size {
			return []*llvm.Field{f}
		}
	}
	return nil
}

// counterName returns the argument of the counted_by attribute of a flexible
// member, which neither the IR nor the debug info holds.
func (text Source) counterName(m *llvm.Module, f *llvm.Field) string {
	if text == nil || !f.IsFlexible() {
		return ""
	}
	pos := m.FieldPos(f)
	file := text(pos.File)
	if file == nil {
		return ""
	}
	line, tokens := file.Line(pos.Line), file.Tokens()
	declarator := -1
	for i, _ := file.TokenAt(line.Start); i < len(tokens) && int(tokens[i].Start) < line.End; i++ {
		if file.Spell(i) == f.Member.Name && file.Spell(i+1) == "[" && file.Spell(i+2) == "]" {
			if declarator >= 0 {
				return "" // the debug info gives no column to choose by
			}
			declarator = i
		}
	}
	for i := declarator; file.Spell(i) != ";" && file.Spell(i) != ""; i++ {
		if strings.EqualFold(strings.Trim(file.Spell(i), "_"), "counted_by") && file.Spell(i+1) == "(" && file.Spell(i+3) == ")" {
			return file.Spell(i + 2)
		}
	}
	return ""
}

func (text Source) counter(m *llvm.Module, f *llvm.Field) *ir.Counter {
	name := text.counterName(m, f)
	if name == "" {
		return nil
	}
	fields := member(f.Owner, name)
	if fields == nil {
		return nil
	}
	last := fields[len(fields)-1].Shape
	c := &ir.Counter{Size: last.Size, Unsigned: last.Kind == ir.CUnsigned}
	for _, f := range fields {
		c.Offset += f.Offset
	}
	if last.Kind != ir.CSigned && last.Kind != ir.CUnsigned {
		return nil
	}
	return c
}
