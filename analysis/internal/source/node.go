package source

import (
	"iter"
	"slices"
	"strings"
)

// Form is the kind of a [Node].
type Form uint8

// The forms, with their Kids in order. A part that is left out is Missing.
const (
	Missing Form = iota
	Opaque       // tokens that make no sense here; Kids are the pieces that do

	Ident   // Name
	Literal // a number or a character, in Name
	Strings // adjacent string literals
	Paren   // the expression; a Block for a statement expression
	Index   // the array or pointer, the subscript
	Member  // the struct or pointer; Op is "." or "->"; Name
	Call    // the function or macro, its arguments
	Prefix  // the operand; Op
	Postfix // the operand; Op
	Binary  // both operands; Op, which may be ","
	Assign  // the target, the value; Op
	Choice  // the condition and both arms of ?:
	Cast    // the operand; Type
	Sizeof  // the operand, or none and Type
	List    // the elements of an initialiser

	Declarator // the Dimensions, then the initialiser if Op is "="; Name, Type
	Dimension  // the length

	Block       // the statements
	Declaration // the Declarators, after a Block of members if it defines a struct
	Simple      // the expression, if there is one
	If          // the condition, the statement, and the one after else if there is one
	For         // the start, the condition, the step, the body
	While       // the condition, the body
	Do          // the body, the condition
	Switch      // the value, the body
	Labelled    // the statement; Name, which may be "case" or "default"
	Jump        // the value of a return, if any; Op is the keyword; Name is a goto's label
	MacroBlock  // a macro's invocation, and the statement that it seems to govern

	Definition // the parameters' Declarators, the body; Name; Type is all that stands before the name
)

// Node is an expression, a statement or a declaration.
type Node struct {
	Range
	Form Form
	// Anchor is where clang locates it: at its operator or name, else at its start.
	Anchor int
	Op     string
	Name   string
	Type   string // as written, with storage class, in words joined by blanks
	Kids   []*Node
	Parent *Node
	File   *File
}

// Is reports whether n has the form and, if any are given, one of the operators.
// It is false for a nil node.
func (n *Node) Is(form Form, ops ...string) bool {
	return n != nil && n.Form == form && (len(ops) == 0 || slices.Contains(ops, n.Op))
}

// IsStatement reports whether n is a statement or a declaration.
func (n *Node) IsStatement() bool { return n.Form >= Block && n.Form < Definition }

// IsLoop reports whether n is a for, while or do statement.
func (n *Node) IsLoop() bool { return n.Is(For) || n.Is(While) || n.Is(Do) }

// IsComparison reports whether n compares two values.
func (n *Node) IsComparison() bool { return n.Is(Binary, "<", "<=", ">", ">=", "==", "!=") }

// IsStep reports whether n is an increment or a decrement.
func (n *Node) IsStep() bool { return n.Is(Prefix, "++", "--") || n.Is(Postfix, "++", "--") }

// Last returns the last of the Kids, or nil.
func (n *Node) Last() *Node {
	if len(n.Kids) == 0 {
		return nil
	}
	return n.Kids[len(n.Kids)-1]
}

// Condition returns the condition of an if, a loop or ?:, else nil.
func (n *Node) Condition() *Node {
	switch n.Form {
	case If, While, Choice:
		return n.Kids[0]
	case For, Do:
		return n.Kids[1]
	}
	return nil
}

// Body returns the statement that a loop repeats, or the body of a switch or function.
func (n *Node) Body() *Node {
	if n.Form == Do {
		return n.Kids[0]
	}
	return n.Last()
}

// Callee returns the name that a call uses, or "".
func (n *Node) Callee() string {
	if n.Is(Call) && n.Kids[0].Form == Ident {
		return n.Kids[0].Name
	}
	return ""
}

// Argument returns an argument of a call, counted from 0, or nil.
func (n *Node) Argument(index int) *Node {
	if !n.Is(Call) || index < 0 || index+1 >= len(n.Kids) {
		return nil
	}
	return n.Kids[index+1]
}

// Bare returns n without the parentheses around it.
func (n *Node) Bare() *Node {
	for n.Is(Paren) {
		n = n.Kids[0]
	}
	return n
}

// Uncast returns n without the parentheses and casts around it.
func (n *Node) Uncast() *Node {
	for n.Is(Paren) || n.Is(Cast) {
		n = n.Kids[0]
	}
	return n
}

// Outer returns n with all the parentheses around it.
func (n *Node) Outer() *Node {
	for n.Parent.Is(Paren) {
		n = n.Parent
	}
	return n
}

// Up yields n and the nodes around it, from the inside out.
func (n *Node) Up() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for m := n; m != nil && yield(m); {
			m = m.Parent
		}
	}
}

// All yields the nodes in n, each after its Kids, and so n last.
func (n *Node) All() iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.walk(yield) }
}

func (n *Node) walk(yield func(*Node) bool) bool {
	for _, kid := range n.Kids {
		if !kid.walk(yield) {
			return false
		}
	}
	return yield(n)
}

// Find returns the first of All that passes the test, or nil.
func (n *Node) Find(test func(*Node) bool) *Node { return first(n.All(), test) }

// Enclosing returns the first of Up that passes the test, or nil.
func (n *Node) Enclosing(test func(*Node) bool) *Node { return first(n.Up(), test) }

func first(nodes iter.Seq[*Node], test func(*Node) bool) *Node {
	for n := range nodes {
		if test(n) {
			return n
		}
	}
	return nil
}

// Statement returns the innermost statement that n is part of, or nil.
func (n *Node) Statement() *Node { return n.Enclosing((*Node).IsStatement) }

// Function returns the definition that n is part of, or nil.
func (n *Node) Function() *Node {
	return n.Enclosing(func(m *Node) bool { return m.Form == Definition })
}

// AnchorRange returns the range of the token at the Anchor.
func (n *Node) AnchorRange() Range {
	if index, ok := n.File.TokenAt(n.Anchor); ok {
		return n.File.Tokens()[index].Range()
	}
	return Range{n.Anchor, n.Anchor}
}

// String returns the node's text on one line, without comments.
func (n *Node) String() string { return n.File.Words(n.Range) }

// Words returns the code in r on one line: a blank stands for whatever lies between two tokens.
func (f *File) Words(r Range) string {
	var b strings.Builder
	tokens := f.Tokens()
	start, _ := f.TokenAt(r.Start)
	for i := start; i < len(tokens) && int(tokens[i].End) <= r.End; i++ {
		if i > start && tokens[i].Start > tokens[i-1].End {
			b.WriteByte(' ')
		}
		b.WriteString(tokens[i].Spell(f.Text))
	}
	return b.String()
}

// Reads reports whether n is spelled like text, but for blanks and outer parentheses.
func (n *Node) Reads(text string) bool { return n != nil && Same(n.Bare().String(), text) }

// Same reports whether two pieces of code differ in blanks only.
func Same(a, b string) bool {
	return a != "" && strings.ReplaceAll(a, " ", "") == strings.ReplaceAll(b, " ", "")
}

// HasWord reports whether the Type of n holds one of the words.
func (n *Node) HasWord(words ...string) bool {
	return slices.ContainsFunc(strings.Fields(n.Type), func(w string) bool { return slices.Contains(words, w) })
}
