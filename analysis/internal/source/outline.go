package source

import (
	"slices"
	"sort"
	"sync"
)

// item is a function's definition or a declaration at the top of a file.
type item struct {
	Range
	name int // the token that names a function, else -1
	head Range
	tree func() *Node
}

// outline splits the file into items, stepping over all that is in brackets.
func (f *File) outline() (items []item) {
	tokens := f.Tokens()
	if len(tokens) == 0 {
		return nil
	}
	p := &parser{file: f, tokens: tokens, end: len(tokens)}
	start, initialised := 0, false
	oldStyle := struct{ start, items, parameters int }{parameters: -1}
	parameters := -1
	for i := 0; i < len(tokens); {
		next := p.after(i)
		switch f.punctuator(i) {
		case '=':
			initialised = true
		case '(':
			if i > start && !initialised && !attributeWords[f.Spell(i-1)] {
				parameters = i
				if next < len(tokens) && tokens[next].Kind == Name && f.namesOnly(i+1, next-1) {
					oldStyle.start, oldStyle.items, oldStyle.parameters = start, len(items), i
				}
			}
		case '{':
			if i == start && oldStyle.parameters >= 0 {
				start, parameters, items = oldStyle.start, oldStyle.parameters, items[:oldStyle.items]
			}
			switch {
			case i > 0 && tokens[i-1].Kind == String || next == i+1:
				// The braces of extern "C" and those that an #if leaves open hide nothing.
				next = i + 1
			case parameters < 0 || initialised || f.punctuator(i-1) == 0 && f.definesType(parameters, i):
				i = next
				continue
			default:
				items = append(items, f.definition(start, parameters, i))
			}
			start, parameters, oldStyle.parameters = next, -1, -1
		case '}':
			start, parameters, oldStyle.parameters = next, -1, -1
		case ';':
			items = append(items, f.topDeclaration(start, next))
			start, parameters, initialised = next, -1, false
		}
		i = next
	}
	return items
}

// punctuator returns the token at index if it is one byte of punctuation, else 0.
func (f *File) punctuator(index int) byte {
	if t := f.Tokens()[index]; t.Kind == Punct && t.End == t.Start+1 {
		return f.Text[t.Start]
	}
	return 0
}

// namesOnly reports whether the tokens are names between commas, as in an old-style definition.
func (f *File) namesOnly(start, end int) bool {
	for i := start; i < end; i += 2 {
		if f.Tokens()[i].Kind != Name || i+1 < end && f.punctuator(i+1) != ',' {
			return false
		}
	}
	return start < end
}

// definesType reports whether the brace belongs to a struct that follows a macro's parentheses.
func (f *File) definesType(parentheses, brace int) bool {
	for i := max(parentheses, brace-2); i < brace; i++ {
		if word := f.Spell(i); word == "struct" || word == "union" || word == "enum" {
			return true
		}
	}
	return false
}

func (f *File) span(start, end int) Range {
	return Range{int(f.Tokens()[start].Start), int(f.Tokens()[end-1].End)}
}

func (f *File) topDeclaration(start, end int) item {
	return item{Range: f.span(start, end), name: -1, tree: sync.OnceValue(func() *Node {
		return newParser(f, start, end).declaration(false)
	})}
}

func (f *File) definition(start, parameters, brace int) item {
	tokens := f.Tokens()
	name := parameters - 1
	for name > start && f.punctuator(name) == ')' {
		// Either `(name)(int)`, or `(*name(int))(char)` with the true parameters inside.
		if name--; f.punctuator(name) == ')' && int(tokens[name].Match) > start {
			parameters = int(tokens[name].Match)
			name = parameters - 1
		}
	}
	end := int(tokens[brace].Match) + 1
	head := Range{int(tokens[start].Start), int(tokens[name].Start)}
	return item{Range: f.span(start, end), name: name, head: head, tree: sync.OnceValue(func() *Node {
		return newParser(f, start, end).definition(name, parameters, brace)
	})}
}

func (p *parser) definition(name, parameters, brace int) *Node {
	start := p.at
	var parts []*Node
	if p.at = parameters; p.closer(parameters) >= 0 && p.closer(parameters) < brace {
		parts = p.commaSeparated(func() *Node { return p.declarator(p.at, new(string), false) })
		p.upTo(brace, func() *Node {
			for p.word(p.find(";", ";")) == ";" {
				parts = append(parts, p.declaration(false))
			}
			return nil
		})
	}
	p.at = brace
	n := p.named(p.node(Definition, start, append(parts, p.block())...), name)
	n.Type = p.join(start, name)
	return n
}

// Function is the definition of a function.
type Function struct {
	Range
	Name   string
	NameAt Range
	Head   Range // what stands before the name: storage class, attributes and result type
}

func (f *File) function(it item) Function {
	return Function{Range: it.Range, Name: f.Spell(it.name), NameAt: f.Tokens()[it.name].Range(), Head: it.head}
}

// Functions returns the definitions in the file, without reading their bodies.
func (f *File) Functions() (functions []Function) {
	for _, it := range f.items() {
		if it.name >= 0 {
			functions = append(functions, f.function(it))
		}
	}
	return functions
}

func (f *File) itemAt(offset int) (item, bool) {
	items := f.items()
	i, ok := slices.BinarySearchFunc(items, offset, func(it item, offset int) int { return it.compare(offset) })
	if !ok {
		return item{}, false
	}
	return items[i], true
}

// FunctionAt returns the definition around the byte at offset, without reading its body.
func (f *File) FunctionAt(offset int) (Function, bool) {
	if it, ok := f.itemAt(offset); ok && it.name >= 0 {
		return f.function(it), true
	}
	return Function{}, false
}

// NodeAt returns the innermost node around the byte at offset, or nil.
func (f *File) NodeAt(offset int) *Node {
	it, ok := f.itemAt(offset)
	if !ok {
		return nil
	}
	for n := it.tree(); ; {
		i := sort.Search(len(n.Kids), func(i int) bool { return n.Kids[i].End > offset })
		if i == len(n.Kids) || !n.Kids[i].Contains(offset) {
			return n
		}
		n = n.Kids[i]
	}
}

// NameOnLine returns the first token of a line that is spelled name. Debug info
// gives no column for functions and globals.
func (f *File) NameOnLine(line int, name string) (Range, bool) {
	r := f.Line(line)
	tokens := f.Tokens()
	for i, _ := f.TokenAt(r.Start); i < len(tokens) && int(tokens[i].Start) < r.End; i++ {
		if f.Spell(i) == name {
			return tokens[i].Range(), true
		}
	}
	return Range{}, false
}
