package source

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Lookup returns the Declarator of the parameter or local variable that name means at n, or nil.
func (n *Node) Lookup(name string) *Node {
	for scope := range n.Up() {
		var found *Node
		for _, kid := range scope.Kids {
			if kid.Start > n.Start {
				break
			}
			for kid.Form == Labelled {
				kid = kid.Kids[0]
			}
			candidates := []*Node{kid}
			if kid.Form == Declaration {
				candidates = kid.Kids
			}
			for _, d := range candidates {
				if d.Form == Declarator && d.Name == name && d.Start <= n.Start {
					found = d
				}
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

// IsParameter reports whether the Declarator n is in a function's head.
func (n *Node) IsParameter() bool {
	return n.Parent.Is(Definition) || n.Parent != nil && n.Parent.Parent.Is(Definition)
}

// Length returns the expression in the first brackets of a Declarator, or nil.
func (n *Node) Length() *Node {
	if n.Is(Declarator) && len(n.Kids) > 0 && n.Kids[0].Form == Dimension && n.Kids[0].Kids[0].Form != Missing {
		return n.Kids[0].Kids[0]
	}
	return nil
}

// Target returns the spelling of what n assigns, initialises or steps, else "".
func (n *Node) Target() string {
	switch {
	case n.Is(Assign) || n.IsStep():
		return n.Kids[0].Bare().String()
	case n.Is(Declarator, "="):
		return n.Name
	}
	return ""
}

// pureCalls are the functions that a fix may call once more.
var pureCalls = WordSet("strlen strnlen wcslen abs labs tolower toupper ntohs ntohl htons htonl offsetof")

// HasEffect reports whether evaluating n may change something. A macro with arguments may.
func (n *Node) HasEffect() bool {
	return n.Find(func(m *Node) bool {
		return m.Is(Assign) || m.IsStep() || m.Is(Opaque) || m.Is(Block) || m.Is(Call) && !pureCalls[m.Callee()] ||
			m.Is(Ident) && n.File.expandsToEffect(m.Name)
	}) != nil
}

func (f *File) expandsToEffect(name string) bool {
	for _, d := range f.macros()[name] {
		for i, t := range d.Tokens[1:] {
			word := t.Spell(f.Text)
			called := word == "(" && i > 0 && d.Tokens[i].Kind == Name && d.Tokens[i].Spell(f.Text) != "sizeof"
			if called || word == "++" || word == "--" || precedence[word] == assignLevel {
				return true
			}
		}
	}
	return false
}

func (f *File) defines() map[string][]Directive {
	macros := map[string][]Directive{}
	for _, d := range f.Directives() {
		if d.Name == "define" && len(d.Tokens) > 0 {
			name := d.Tokens[0].Spell(f.Text)
			macros[name] = append(macros[name], d)
		}
	}
	return macros
}

// Defines returns the file's own definitions of a macro.
func (f *File) Defines(name string) []Directive { return f.macros()[name] }

// IsMacro reports whether the file defines name as a macro, or it is written like one.
func (f *File) IsMacro(name string) bool {
	return len(f.macros()[name]) > 0 || name == "assert" || len(name) > 1 && name == strings.ToUpper(name)
}

// Integer returns the value of a number, perhaps negated, or of a macro that the file defines as one.
func (n *Node) Integer() (int64, bool) {
	n = n.Bare()
	switch {
	case n.Is(Literal):
		return parseInteger(n.Name)
	case n.Is(Prefix, "-"):
		value, ok := n.Kids[0].Integer()
		return -value, ok
	case n.Is(Ident):
		if ds := n.File.Defines(n.Name); len(ds) == 1 && len(ds[0].Tokens) > 1 {
			return parseInteger(strings.Trim(string(n.File.Text[ds[0].Tokens[1].Start:ds[0].End]), "() "))
		}
	}
	return 0, false
}

func parseInteger(text string) (int64, bool) {
	value, err := strconv.ParseInt(strings.TrimRight(text, "uUlL"), 0, 64)
	return value, err == nil
}

var trailingNumber = regexp.MustCompile(`^(?:(.*[\w)\]]) ?([+-]) ?)?(-?(?:0|[1-9]\d{0,17}))$`)

// SplitSum takes a sum such as "n + 1" apart into "n" and 1. A bare number has no stem.
func SplitSum(sum string) (stem string, k int64) {
	m := trailingNumber.FindStringSubmatch(sum)
	if m == nil {
		return sum, 0
	}
	k, _ = strconv.ParseInt(m[3], 10, 64)
	if m[2] == "-" {
		k = -k
	}
	return m[1], k
}

// ArrayMember returns the Declarator of the array that the file's structs and
// unions call name, or nil if there is none or more than one.
func (f *File) ArrayMember(name string) (member *Node) {
	for _, it := range f.items() {
		if it.name >= 0 || !bytes.Contains(f.Text[it.Start:it.End], []byte(name)) {
			continue
		}
		for n := range it.tree().All() {
			if n.Name == name && n.Length() != nil && n.Parent.Parent.Is(Block) {
				if member != nil {
					return nil
				}
				member = n
			}
		}
	}
	return member
}

// Variables returns the names and the members that the value of n depends on.
func (n *Node) Variables() (names []string) {
	for m := range n.All() {
		named := m.Is(Ident) && m.Parent.Callee() != m.Name || m.Is(Member)
		if named && m.Enclosing(func(o *Node) bool { return o.Is(Sizeof) }) == nil {
			names = append(names, m.String())
		}
	}
	return names
}

// IsConstant reports whether n depends on nothing but numbers, sizes, and names written like macros.
func (n *Node) IsConstant() bool {
	return !n.HasEffect() && !slices.ContainsFunc(n.Variables(), func(name string) bool {
		return n.Lookup(name) != nil || !n.File.IsMacro(name)
	})
}
