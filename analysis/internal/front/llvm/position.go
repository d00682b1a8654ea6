package llvm

import (
	"strings"
	"sync"

	"fencepost/analysis/internal/ir"
)

// Pos is a place in the source as the debug info gives it, that is, after #line
// directives. Columns count bytes from 1; 0 means that only the line is known.
type Pos struct {
	File         string
	Line, Column int
}

// Func is a function definition, not yet parsed.
type Func struct {
	Decl     *ir.Decl
	Result   *ir.CType // nil for void
	External bool      // other files can name it
	Weak     bool      // another definition may replace it, so calls need not run this body
	Inline   bool      // a C99 inline definition: other files may hold the same, and one the external one
	Exposed  bool      // it has callers that no code shows: a constructor, a destructor, `used`, or an alias's target

	m    *Module
	text string
	node int

	linesOnce sync.Once
	lines     []int32 // where each starts, and one past the end

	digestOnce sync.Once
	digest     digest
	mentions   Mentions
}

// Module returns the module that defines the function.
func (f *Func) Module() *Module { return f.m }

func (f *Func) line(loc ir.Loc) string {
	f.linesOnce.Do(func() {
		f.lines = make([]int32, 1, strings.Count(f.text, "\n")+2)
		for c := (cursor{text: f.text}); c.pos < len(c.text); {
			c.line()
			f.lines = append(f.lines, int32(c.pos))
		}
	})
	if loc < 1 || int(loc) >= len(f.lines) {
		return ""
	}
	return f.text[f.lines[loc-1]:f.lines[loc]]
}

// Instructions returns the number of LLVM instructions, without the debug markers.
func (f *Func) Instructions() int {
	n := 0
	for line := range strings.Lines(f.text) {
		if strings.HasPrefix(line, "  ") && !continues(line) && !isMarker(line) {
			n++
		}
	}
	return n
}

func isMarker(line string) bool {
	return strings.HasPrefix(line, "    #dbg_") || strings.HasPrefix(line, "  call void @llvm.dbg.")
}

// DeclPos returns the line of the function's name.
func (f *Func) DeclPos() Pos { return f.m.debug.declaration(f.node) }

func (d *debugInfo) declaration(n int) Pos {
	return Pos{File: d.path(n), Line: int(d.integer(n, "line"))}
}

// Pos returns the position of an instruction. One that has none borrows it from a neighbour.
func (f *Func) Pos(loc ir.Loc) Pos {
	if loc <= 1 || f.line(loc) == "" {
		return f.DeclPos()
	}
	if pos := f.ownPos(loc); pos.Line > 0 {
		return pos
	}
	// A parameter is stored just before it is declared.
	if isMarker(f.line(loc + 1)) {
		if pos := f.ownPos(loc + 1); pos.Line > 0 {
			return pos
		}
	}
	const reach = 32
	for _, step := range []ir.Loc{-1, 1} {
		for i := ir.Loc(1); i <= reach && loc+i*step > 1; i++ {
			if pos := f.ownPos(loc + i*step); pos.Line > 0 {
				return pos
			}
		}
	}
	return f.DeclPos()
}

func (f *Func) ownPos(loc ir.Loc) Pos {
	line := f.line(loc)
	n := attachment(line)
	if strings.HasPrefix(line, "    #dbg_") {
		n = reference(line[max(0, strings.LastIndexByte(line, '!')):])
	}
	for ; n < 0 && continues(f.line(loc+1)); loc++ {
		n = attachment(f.line(loc + 1))
	}
	if n < 0 {
		return Pos{}
	}
	d := &f.m.debug
	return Pos{File: d.path(d.ref(n, "scope")), Line: int(d.integer(n, "line")), Column: int(d.integer(n, "column"))}
}

// GlobalPos returns the line that declares a global. It is zero if the module
// does not define it, and for a literal before clang 15.
func (m *Module) GlobalPos(s ir.Symbol) Pos {
	if sym := m.bySymbol[s]; sym != nil {
		return m.debug.declaration(sym.node)
	}
	return Pos{}
}
