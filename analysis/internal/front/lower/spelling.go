package lower

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"

	"github.com/zeebo/xxh3"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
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
			h = binary.AppendVarint(binary.AppendVarint(h, int64(s.role)), int64(s.arity))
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
	asValue  // an operand of an operator, or what is assigned or returned
	asTarget // of a builtin that copies or fills
	asSource
	asArgument // the first; the others follow
)

// spelling is an expression such as g.rows[2], &g or g.name + 1.
type spelling struct {
	role    role
	arity   int      // of the call; a macro, or a struct passed in pieces, makes the IR's differ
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
	arity := 0
	add := func(r role, nodes ...*source.Node) {
		for _, n := range nodes {
			if s, ok := spell(n, at.Symbol.Global.Name); ok {
				s.role, s.arity = r, arity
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
		if name := call.Callee(); strings.Contains(name, "memcpy") || strings.Contains(name, "memmove") || strings.Contains(name, "memset") {
			add(asTarget, call.Argument(0))
			add(asSource, call.Argument(1))
		}
		arity = len(call.Kids) - 1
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
	} else if n.Form == source.Index && n.Kids[0].Bare().Form == source.Cast {
		n, s.moved = n.Kids[0].Bare(), true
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
	open, stride := -1, int64(0) // the step whose index is not known yet
	rest = offset
	for _, word := range s.path {
		i, err := strconv.ParseInt(word, 10, 64)
		if err != nil && word != anyIndex {
			fields := member(shape, word)
			if fields == nil && open < 0 && !s.moved {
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
			if open >= 0 || s.moved {
				return nil, 0, false // two unknowns have several solutions
			}
			open, stride = len(path), shape.Size
		}
		path, rest = append(path, step{index: i}), rest-i*shape.Size
	}
	if open >= 0 {
		path[open].index, rest = rest/stride, rest%stride
	}
	return path, rest, rest == 0 || s.moved
}

// member returns the way to a named member, through any anonymous structs and unions.
func member(s *llvm.Shape, name string) []*llvm.Field {
	for i := range s.Fields {
		switch f := &s.Fields[i]; {
		case f.BitField || s.C == nil:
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
