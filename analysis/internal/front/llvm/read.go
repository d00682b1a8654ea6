// Package llvm reads the textual IR and the debug info that clang 14 and later
// write for C.
//
// [Read] only splits the text and resolves what is global. Function bodies and
// most metadata are parsed when they are asked for, and a function's digest and
// positions never need its body parsed. A module is safe for concurrent use.
package llvm

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unsafe"

	"fencepost/analysis/internal/ir"
)

// The limits on what is read. SQLite's IR has some 20 MB and nests 5 deep.
const (
	maxBytes   = 1 << 30
	maxNesting = 500
)

// Module is the IR of one translation unit.
type Module struct {
	Funcs  []*Func // the definitions, in file order
	Target ir.Target

	// Assembly says that there is some outside the functions, which may name any symbol.
	Assembly bool

	unit       string
	layout     layout
	types      map[string]*Type
	oddTypes   bool // some type is named like no struct or union
	symbols    map[string]*Symbol
	globals    []*ir.Global
	undefined  []ir.Symbol
	bySymbol   map[ir.Symbol]*Symbol
	attributes map[int]attributes
	debug      debugInfo

	looseAssembly []string // outside the functions, or the body of a naked one
}

// Read reads a module while it is being written. The unit qualifies the symbols
// that other files cannot name.
func Read(r io.Reader, unit string) (*Module, error) { return read(r, unit, maxBytes) }

func read(r io.Reader, unit string, limit int) (*Module, error) {
	m := &Module{
		unit: unit, layout: defaultLayout(), types: map[string]*Type{}, symbols: map[string]*Symbol{},
		bySymbol: map[ir.Symbol]*Symbol{}, attributes: map[int]attributes{},
	}
	s := splitter{m: m}
	if err := s.stream(r, limit); err != nil {
		return nil, err
	}
	if err := s.checkComplete(); err != nil {
		return nil, fmt.Errorf("truncated LLVM IR: %w", err)
	}
	if err := catch(s.resolve); err != nil {
		return nil, fmt.Errorf("cannot read LLVM IR: %w", err)
	}
	return m, nil
}

// splitter sorts the top-level items of the text.
type splitter struct {
	m       *Module
	triple  string
	named   []string // the lines of named metadata
	types   []*Type
	symbols []*Symbol
}

// stream hands complete items to the splitter. The items are views of the
// chunks, which are never written again where they have been filled.
func (s *splitter) stream(r io.Reader, limit int) error {
	const firstChunk, largestChunk = 64 << 10, 4 << 20
	var buf []byte // the incomplete item
	searched, total := 0, 0
	for {
		if len(buf) == cap(buf) {
			size := max(min(total, largestChunk), firstChunk, 2*len(buf))
			buf = append(make([]byte, 0, size), buf...)
		}
		n, err := r.Read(buf[len(buf):cap(buf)])
		buf = buf[:len(buf)+n]
		if total += n; total > limit {
			return fmt.Errorf("the LLVM IR is larger than the limit of %d MB", limit>>20)
		}
		for {
			end := itemEnd(buf, searched)
			if end < 0 {
				searched = max(0, len(buf)-2)
				break
			}
			if err := s.item(unsafe.String(&buf[0], end)); err != nil {
				return err
			}
			buf, searched = buf[end:], 0
		}
		switch {
		case err == nil:
		case !errors.Is(err, io.EOF):
			return fmt.Errorf("reading LLVM IR: %w", err)
		case len(bytes.TrimSpace(buf)) > 0:
			return fmt.Errorf("truncated LLVM IR: it ends inside %s", excerpt(string(buf)))
		default:
			return nil
		}
	}
}

// itemEnd returns the length of the line or function that starts buf, or -1 if it is incomplete.
func itemEnd(buf []byte, from int) int {
	if !bytes.HasPrefix(buf, []byte("define ")) {
		if i := bytes.IndexByte(buf[from:], '\n'); i >= 0 {
			return from + i + 1
		}
		return -1
	}
	for {
		i := bytes.IndexByte(buf[from:], '}')
		if i < 0 {
			return -1
		}
		if from += i + 1; buf[from-2] == '\n' {
			return from
		}
	}
}

func (s *splitter) item(text string) error {
	for n := len(text); n > 0 && (text[n-1] == '\n' || text[n-1] == '\r'); n-- {
		text = text[:n-1]
	}
	if text == "" {
		return nil
	}
	c := cursor{text: text}
	switch text[0] {
	case ';', '$':
		return nil
	case '!':
		if n, end := number(text, 1); end > 1 {
			return s.m.debug.add(n, strings.TrimPrefix(text[end:], " = "))
		}
		s.named = append(s.named, text)
		return nil
	case '%':
		name := c.name()
		t := &Type{Kind: Struct, named: &namedType{m: s.m, name: name, text: c.rest()}}
		s.m.types[name], s.types = t, append(s.types, t)
		s.m.oddTypes = s.m.oddTypes || !t.IsCStruct() && !strings.HasPrefix(name, "union.")
		return nil
	case '@':
		s.addSymbol(c.name(), text)
		return nil
	}
	switch word := c.word(); word {
	case "define", "declare":
		if c.pos = strings.IndexByte(text, '@'); c.pos >= 0 {
			s.addSymbol(c.name(), text)
			return nil
		}
	case "attributes":
		n, _ := number(text, len("attributes #"))
		s.m.attributes[n] = parseAttributes(text)
		return nil
	case "target":
		_, value, _ := strings.Cut(strings.TrimSuffix(text, `"`), `"`)
		if c.word() == "datalayout" {
			return s.m.layout.parse(value)
		}
		s.triple = value
		return nil
	case "module":
		s.m.Assembly, s.m.looseAssembly = true, append(s.m.looseAssembly, text)
		return nil
	case "source_filename", "uselistorder", "uselistorder_bb":
		return nil
	}
	return fmt.Errorf("not LLVM IR: %s", excerpt(text))
}

func (s *splitter) addSymbol(name, text string) {
	sym := &Symbol{name: name, text: text, node: -1}
	s.m.symbols[name], s.symbols = sym, append(s.symbols, sym)
}

// checkComplete detects text that was cut between two lines. Metadata comes
// last, numbered in the order of first mention, so a cut leaves a reference
// dangling in the last function or in a node that only it leads to.
func (s *splitter) checkComplete() error {
	if s.triple == "" {
		return errors.New("it names no target")
	}
	if len(s.named) == 0 {
		return errors.New("it ends before the metadata")
	}
	greatest := -1
	for _, text := range s.named {
		greatest = max(greatest, greatestNode(text))
	}
	for _, sym := range slices.Backward(s.symbols) {
		if n := greatestNode(sym.text); n >= 0 && strings.HasPrefix(sym.text, "define ") {
			greatest = max(greatest, n)
			break
		}
	}
	nodes := s.m.debug.nodes
	for _, text := range nodes[min(len(nodes), max(0, greatest)):] {
		greatest = max(greatest, greatestNode(text))
	}
	if greatest >= len(nodes) {
		return fmt.Errorf("metadata !%d is missing", greatest)
	}
	return nil
}

// greatestNode returns the greatest metadata number in a text, or -1.
func greatestNode(text string) int {
	greatest := -1
	for text != "" {
		// Only the stretches between quotes hold references.
		var plain string
		plain, text, _ = strings.Cut(text, `"`)
		_, text, _ = strings.Cut(text, `"`)
		for {
			i := strings.IndexByte(plain, '!')
			if i < 0 {
				break
			}
			n, end := number(plain, i+1)
			if end > i+1 {
				greatest = max(greatest, n)
			}
			plain = plain[end:]
		}
	}
	return greatest
}

// resolve parses all that is global.
func (s *splitter) resolve() {
	m := s.m
	m.Target = ir.Target{
		Pointer: m.layout.pointer.Size, Long: m.layout.pointer.Size, WChar: 4,
		Align64: m.layout.integer(64).align, BigEndian: m.layout.bigEndian,
	}
	if strings.Contains(s.triple, "windows") && !strings.Contains(s.triple, "cygnus") {
		m.Target.WChar = 2
		m.Target.Long = 4
	}
	m.Target.Long = max(m.Target.Long, 4)
	if m.debug.wchar > 0 {
		m.Target.WChar = m.debug.wchar
	}
	p := &parser{m: m}
	for _, t := range s.types {
		p.define(t)
	}
	m.resolveSymbols(s.symbols)
}

// excerpt quotes the start of a text for a message.
func excerpt(text string) string {
	const width = 60
	text, _, _ = strings.Cut(strings.TrimSpace(text), "\n")
	if len(text) > width {
		text = text[:width] + "..."
	}
	return fmt.Sprintf("%q", text)
}
