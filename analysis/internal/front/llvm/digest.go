package llvm

import (
	"encoding/binary"
	"slices"
	"strings"
	"sync"

	"github.com/zeebo/xxh3"

	"fencepost/analysis/internal/ir"
)

type digest = [16]byte

// hasher collects the bytes of a digest.
type hasher []byte

func (h hasher) sum() digest            { return xxh3.Hash128(h).Bytes() }
func (h hasher) number(n int64) hasher  { return binary.AppendVarint(h, n) }
func (h hasher) text(s string) hasher   { return append(h.number(int64(len(s))), s...) }
func (h hasher) digest(d digest) hasher { return append(h, d[:]...) }

func (h hasher) flag(b bool) hasher {
	if b {
		return append(h, 1)
	}
	return append(h, 0)
}

func (h hasher) ctype(t *ir.CType) hasher {
	for ; t != nil; t = t.Elem {
		h = h.flag(true).number(int64(t.Kind)).text(t.Name).number(t.Size).number(t.Tail)
	}
	return h.flag(false)
}

// layout adds the structure of a type, with the digests of the named types in it.
func (h hasher) layout(t *Type) hasher {
	h = h.number(int64(t.Kind)).number(int64(t.Bits)).number(t.Size).number(t.Len).number(int64(len(t.Fields)))
	parts := t.Fields
	if t.Kind == Array {
		parts = []*Type{t.Elem}
	}
	for _, part := range parts {
		if part.named != nil {
			h = h.digest(part.describe().digest)
		} else {
			h = h.layout(part)
		}
	}
	return h
}

// hash covers all that a function which mentions the symbol can learn of it.
func (s *Symbol) hash() digest {
	var buf [256]byte
	h := hasher(buf[:0])
	if d := s.Decl; d != nil {
		h = h.text(string(d.Symbol)).text(d.Name).flag(d.Variadic).number(int64(s.Flags)).flag(s.Pure).flag(s.asserts).ctype(s.Result)
		for _, param := range d.AllocSize {
			h = h.number(int64(param))
		}
		return h.sum()
	}
	g := s.Global
	h = h.text(string(g.Symbol)).text(g.Name).digest(s.Shape.digest).number(g.Size).flag(g.Defined).flag(g.Constant).flag(g.External).flag(g.Optional).flag(g.PerThread)
	for _, c := range g.Init {
		h = h.number(c.Offset).number(c.Size).number(c.Int).text(c.Bytes).text(string(c.Target)).flag(c.Unknown).flag(c.Float).flag(c.PartIsRow).number(c.PartStart).number(c.PartSize).text(c.Struct).number(c.At)
	}
	return h.sum()
}

// Mentions are what a function refers to in its module.
type Mentions struct {
	Symbols []ir.Symbol // but for its own; once for each use
	Types   []digest    // of the named ones, perhaps more than once

	// Of these, the source text can say more than the IR.
	Globals  []Mention // the variables that have parts within parts, or members
	Flexible []*Field  // the flexible array members of the structs that it uses
}

// Mention is a global in an instruction.
type Mention struct {
	Loc    ir.Loc
	Symbol *Symbol
}

// Nested reports whether an address in the variable can stand for more than one of its parts.
func (s *Symbol) Nested() bool {
	shape := s.Shape
	return shape != nil && s.Global.Name != "" && shape.IsAggregate() && (shape.Kind != ir.CArray || shape.Elem.IsAggregate())
}

// Digest is a hash of all in the module that the lowered function depends on. It
// leaves out positions, and the numbers of metadata, attributes, literals and
// types. What the source text adds is covered by lower.Digest.
func (f *Func) Digest() [16]byte {
	f.digestOnce.Do(f.scan)
	return f.digest
}

// Mentions lists what the function refers to, without parsing the body.
func (f *Func) Mentions() Mentions {
	f.digestOnce.Do(f.scan)
	return f.mentions
}

var (
	scanBuffers = sync.Pool{New: func() any { return new(hasher) }}
	sigils      = [256]bool{'%': true, '@': true, '!': true, '#': true, '"': true, '\n': true}
)

// scan hashes the text, with what each module-wide name or number stands for in its place.
func (f *Func) scan() {
	buffer := scanBuffers.Get().(*hasher)
	var scratch [binary.MaxVarintLen64]byte
	m, text := f.m, f.text
	h := (*buffer)[:0].digest(m.layout.digest).number(m.Target.Long).number(m.Target.WChar)
	loc, copied, lineNumber := ir.Loc(1), 0, -1
	copyUpTo := func(end int) {
		if copied <= lineNumber && lineNumber < end {
			h = append(h, text[copied:lineNumber]...)
			_, copied = number(text, lineNumber)
		}
		h = append(h, text[copied:end]...)
	}
	for i := 0; i < len(text); {
		if !sigils[text[i]] {
			i++
			continue
		}
		start := i
		var meaning []byte
		next := -1
		switch text[i] {
		case '\n':
			loc++
			i++
			continue
		case '"':
			c := cursor{text, i}
			c.quoted()
			loc += ir.Loc(strings.Count(text[i:c.pos], "\n"))
			i = c.pos
			continue
		case '%':
			var t *Type
			if t, i = m.typeAt(text, i); t == nil {
				continue
			}
			// What a typed pointer points to makes no difference.
			if !strings.HasPrefix(text[i:], "*") {
				meaning = t.describe().digest[:]
				f.noteType(t.named)
			}
		case '@':
			c := cursor{text, i}
			sym := m.symbols[c.name()]
			if i = c.pos; sym == nil {
				continue
			}
			meaning, next = sym.digest[:], sym.lineArgument(text, i)
			if sym.fn != f {
				f.mentions.Symbols = append(f.mentions.Symbols, sym.symbol())
			}
			if sym.Nested() {
				f.mentions.Globals = append(f.mentions.Globals, Mention{loc, sym})
			}
		default:
			n, end := number(text, i+1)
			if i = end; end == start+1 {
				continue
			}
			if text[start] == '#' {
				meaning = binary.AppendUvarint(scratch[:0], uint64(m.attributes[n].flags))
			} else if !strings.HasSuffix(text[:start], "!dbg ") {
				if v := m.debug.variable(n); v != nil {
					meaning = v.digest[:]
				}
			}
		}
		copyUpTo(start + 1)
		h, copied = append(h, meaning...), i
		if next >= 0 {
			lineNumber = next
		}
	}
	copyUpTo(len(text))
	f.digest, *buffer = h.sum(), h
	scanBuffers.Put(buffer)
}

// typeAt returns the type whose name starts at text[i], if it is one, and where to go on.
func (m *Module) typeAt(text string, i int) (*Type, int) {
	if rest := text[i+1:]; !strings.HasPrefix(rest, "struct.") && !strings.HasPrefix(rest, "union.") && !strings.HasPrefix(rest, `"`) && !m.oddTypes {
		return nil, i + 1
	}
	c := cursor{text, i}
	t := m.types[c.name()]
	return t, c.pos
}

func (f *Func) noteType(t *namedType) {
	const recent = 8
	if slices.Contains(f.mentions.Types[max(0, len(f.mentions.Types)-recent):], t.digest) {
		return
	}
	f.mentions.Types = append(f.mentions.Types, t.digest)
	for _, s := range t.shapes {
		if n := len(s.Fields); n > 0 && s.Fields[n-1].IsFlexible() && !slices.Contains(f.mentions.Flexible, &s.Fields[n-1]) {
			f.mentions.Flexible = append(f.mentions.Flexible, &s.Fields[n-1])
		}
	}
}

// IsFlexible reports whether the debug info describes the field as an array without a length that ends its struct.
func (f *Field) IsFlexible() bool { return f.Member.Trailing && f.Shape.Len == 0 && f.node >= 0 }

// FieldPos returns the line that declares a member.
func (m *Module) FieldPos(f *Field) Pos { return m.debug.declaration(f.node) }
