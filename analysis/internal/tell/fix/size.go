package fix

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/source"
)

// writesString reports whether the access stores a terminator, alone or after a string.
func (p *Problem) writesString() bool {
	if p.Callee != "" {
		return p.Write && slices.ContainsFunc([]string{"str", "stp", "wcs", "wcp", "sprintf", "vsprintf"}, func(prefix string) bool {
			return strings.HasPrefix(p.Node.Callee(), prefix) && !strings.HasPrefix(p.Node.Callee(), prefix+"n")
		})
	}
	store := p.Node.Outer().Parent
	if !p.Node.Stored() || !store.Is(source.Assign, "=") {
		return false
	}
	value := store.Kids[1].Bare()
	return strings.HasSuffix(value.Name, `'\0'`) || value.Name == "0" && p.Object.ElemSize == 1
}

// fromStringLength reports whether n is computed from the length of a string.
func fromStringLength(n *source.Node) bool {
	return n.Find(func(m *source.Node) bool {
		if value := lastValue(m); value != nil {
			m = value
		}
		return m.Find(func(o *source.Node) bool { return o.Callee() == "strlen" || o.Callee() == "wcslen" }) != nil
	}) != nil
}

func (p *Problem) inLoop() bool { return p.has(evidence.LastIteration) }

// roomForTerminator adds the `+ 1` that the allocation of a string lacks.
func roomForTerminator(p *Problem) []Fix {
	count := p.allocatedCount()
	if p.here(p.Origin) && p.Origin.Length() != nil && !p.Origin.Length().IsConstant() {
		count = p.Origin.Length()
	}
	if count == nil && p.Excess == 1 && p.writesString() {
		count = p.allocatedSize() // of a struct that ends in the string
	}
	if count == nil || p.Below || !p.ByOne || p.Verdict != verdict.OutOfBounds && p.Verdict != verdict.Possible ||
		!fromStringLength(count) && (!p.writesString() || p.inLoop()) {
		return nil
	}
	// Where there is one already, only a string that lacks room shows that it is not enough.
	if _, k := splitConstant(count.Bare()); k > 0 && !p.writesString() || !p.Write || p.Remedy.SizeMayWrap {
		return nil
	}
	text := p.increased(count, 1)
	if count.Parent.Is(source.Binary) {
		text = "(" + text + ")"
	}
	return one("Change "+quote(count.String())+" to "+quote(text)+", for the terminator", replace(count, text))
}

// stringSize mends the allocation for a copy that measures the wrong thing: `sizeof s`, or `strlen(s + 1)`.
func stringSize(p *Problem) []Fix {
	size, from := p.allocatedSize(), p.Node.Argument(1)
	if size == nil || from == nil || p.Node.Callee() != "strcpy" || !p.Write || from.HasEffect() || !visibleAt(from, size) {
		return nil
	}
	name := from.Bare().String()
	pointer := from.Lookup(name)
	ofPointer := size.Bare().Is(source.Sizeof) && size.Bare().Last().Reads(name) && pointer != nil && strings.HasSuffix(baseType(pointer), "*")
	if !ofPointer && !size.Reads("strlen("+name+"+1)") {
		return nil
	}
	right := "strlen(" + name + ") + 1"
	return one("Change "+quote(size.String())+" to "+quote(right), replace(size, right))
}

// assignee returns what the result of the allocation is stored in, or "".
func (p *Problem) assignee() string {
	n := p.Origin
	for n.Parent.Is(source.Cast) || n.Parent.Is(source.Paren) {
		n = n.Parent
	}
	if n.Parent.Op != "=" || n.Parent.Is(source.Assign) && n.Parent.Kids[0].HasEffect() || n.Parent.HasWord("void") {
		return ""
	}
	return n.Parent.Target()
}

// primitiveSizes holds the most that the basic types take on common targets.
var primitiveSizes = map[string]int64{
	"char": 1, "unsigned char": 1, "short": 2, "unsigned short": 2, "int": 4, "unsigned": 4, "unsigned int": 4,
	"float": 4, "long": 8, "double": 8, "uint8_t": 1, "uint16_t": 2, "uint32_t": 4,
}

// elementSize mends an allocation that counts bytes for elements, or takes the size of the wrong thing.
func elementSize(p *Problem) []Fix {
	factors := p.allocatedFactors()
	if factors == nil || p.Below || !p.shown() || p.assignee() == "" {
		return nil
	}
	pointer := p.assignee()
	right := "sizeof *" + pointer
	var sizes []*source.Node
	for n := range p.Origin.All() {
		if n.Is(source.Sizeof) {
			sizes = append(sizes, n)
		}
	}
	switch {
	case len(sizes) == 1 && p.wrongSize(sizes[0], pointer):
		return one("Change "+quote(sizes[0].String())+" to "+quote(right), replace(sizes[0], right))
	case len(sizes) == 0 && len(factors) == 1 && factors[0].IsConstant() && p.Node.Is(source.Member, "->") && p.Node.Kids[0].Reads(pointer):
		return one("Change "+quote(factors[0].String())+" to "+quote(right), replace(factors[0], right))
	case len(sizes) > 0 || p.Object.ElemSize <= 1 || !p.countsBytes():
		return nil
	case len(factors) == 1:
		return one("Multiply "+quote(factors[0].String())+" by "+quote(right), extend(factors[0], "*", right)...)
	case factors[1].Reads("1"):
		return one("Change '1' to "+quote(right), replace(factors[1], right))
	}
	return nil
}

func (p *Problem) wrongSize(size *source.Node, pointer string) bool {
	if len(size.Kids) > 0 {
		measured := size.Kids[0].Bare()
		if measured.Reads(pointer) {
			return p.Object.ElemSize > 8 || !p.ByOne || p.Object.Count == ""
		}
		return primitiveSizes[measured.Name] != 0 && primitiveSizes[measured.Name] < p.Object.ElemSize
	}
	if strings.HasSuffix(size.Type, "*") {
		return p.Object.Elem != "" && !strings.Contains(p.Object.Elem, "*") && p.Object.ElemSize > 8
	}
	return primitiveSizes[size.Type] != 0 && primitiveSizes[size.Type] < p.Object.ElemSize
}

// countsBytes reports whether the access would fit if the object had as many elements as it has bytes.
func (p *Problem) countsBytes() bool {
	bytes, constant := number(p.Object.Bytes)
	if !constant {
		return p.Object.Count == "" && p.Verdict != verdict.Unchecked
	}
	needed := bytes + p.Excess
	return p.Excess > 0 && needed <= bytes*p.Object.ElemSize && (needed > bytes*(p.Object.ElemSize-1) || bytes%p.Object.ElemSize != 0)
}

// reading returns the call whose result the access takes for the end of what it has put in the object, and its length.
func (p *Problem) reading() (call, length *source.Node) {
	if p.Callee != "" || p.Decider == nil || p.Below || !p.Write || !p.ByOne || !p.shown() {
		return nil, nil
	}
	call = lastValue(p.Decider.Uncast())
	if !call.Is(source.Call) || !slices.ContainsFunc(call.Kids[1:], func(n *source.Node) bool { return n.Uncast().Reads(p.Object.Name) }) {
		return nil, nil
	}
	if index, ok := map[string]int{"read": 2, "pread": 2, "recv": 2, "recvfrom": 2, "readlink": 2, "readlinkat": 3, "fread": 2}[call.Callee()]; ok {
		return call, call.Argument(index)
	}
	return nil, nil
}

// isExpected reports whether the function tests for a length by == or <, as it does to see that a whole record has come.
func isExpected(length *source.Node) bool {
	return length.Function().Find(func(n *source.Node) bool {
		if !n.IsComparison() || n.End < length.Start || !n.Kids[1].Reads(length.Bare().String()) {
			return false
		}
		value := lastValue(n.Kids[0].Uncast())
		return n.Covers(length.Range) || value != nil && value.Covers(length.Range)
	}) != nil
}

// shorterRead leaves room for the terminator that is stored after what a call has read.
func shorterRead(p *Problem) []Fix {
	call, length := p.reading()
	// One less than a variable that may be 0 wraps.
	if length == nil || isExpected(length) || length.Reads("1") || !length.IsConstant() && p.Remedy.LimitMayBeNegative {
		return nil
	}
	title := "Read one less than " + quote(length.String()) + ", to leave room for the terminator"
	fix := Fix{Title: title, Edits: extend(length, "-", "1")}
	if size, ok := p.spell(p.Operand.Max, call); ok && length.Is(source.Literal) {
		fix.Edits = []Edit{replace(length, size.text)}
	}
	if below, _ := p.open(); below {
		// A failed read returns -1.
		s, repeatable := p.subject()
		side, ok := p.lower(s, p.Node)
		if !ok || !repeatable {
			return nil
		}
		checks := p.placeCheck(s, condition{side})
		if checks == nil {
			return nil
		}
		fix.Doubtful = checks[0].Doubtful
		fix.Title, fix.Edits = title+", and check for failure", append(fix.Edits, checks[0].Edits...)
	}
	return []Fix{fix}
}

// correctAppend gives strncat the room that is left, in place of the size of the buffer.
func correctAppend(p *Problem) []Fix {
	to, length, size := p.Node.Argument(0), p.Node.Argument(2), p.wholeBuffer()
	if p.Node.Callee() != "strncat" || !p.Write || length == nil || !length.IsConstant() || size == "" || to.HasEffect() {
		return nil
	}
	room := size + " - strlen(" + to.String() + ") - 1"
	return one("Change "+quote(length.String())+" to "+quote(room), replace(length, room))
}

// correctLength replaces a constant length that is more than the object holds.
func correctLength(p *Problem) []Fix {
	length := p.Decider
	if p.Operand.Arg < 0 || p.Node.Callee() == "strncat" || length == nil || p.Operand.Length || p.Below || !p.shown() || p.Verdict == verdict.Unchecked && !length.IsConstant() {
		return nil
	}
	if value := lastValue(length.Bare()); !length.IsConstant() && (value == nil || !value.IsConstant() || p.Verdict != verdict.OutOfBounds && !p.Remedy.NeverFits) {
		return nil
	}
	most, ok := p.spell(p.Operand.Max, p.Node)
	if !ok || p.Operand.Max == "0" || strings.HasPrefix(p.Operand.Max, "-") || isExpected(length) || !isNumber(p.Operand.Max) && p.Remedy.LimitMayBeNegative {
		return nil
	}
	// The size of the object in the wrong unit means all of it. Any other length may mean more than it holds.
	if p.measures(length) && p.Object.ElemSize > 1 {
		return p.changeLength(length, most.text)
	}
	if comparingName(p.Callee) || summingName(p.Callee) || p.enlargeable() {
		return nil
	}
	unterminated := strings.HasSuffix(p.Node.Callee(), "ncpy") && p.Node.Function().Find(func(n *source.Node) bool {
		return n.Start >= p.Node.End && n.Is(source.Assign, "=") && root(n.Kids[0]) == p.Object.Name && (n.Kids[1].Reads("0") || n.Kids[1].Reads(`'\0'`))
	}) == nil
	return doubtIf(!p.Write || p.inCallee() || copyingCall.MatchString(p.Node.Callee()) || unterminated, p.changeLength(length, most.text))
}

// changeLength changes a length where it is written: in the call, or in the one variable that brings it there.
func (p *Problem) changeLength(length *source.Node, text string) []Fix {
	if value := lastValue(length.Bare()); value != nil {
		uses := 0
		for n := range p.Node.Function().All() {
			if n.Is(source.Ident) && n.Name == length.Bare().Name && !n.Stored() {
				uses++
			}
		}
		if moved, ok := p.spell(p.Operand.Max, value); uses == 1 && ok {
			length, text = value, moved.text
		}
	}
	return one("Change "+quote(length.String())+" to "+quote(text), replace(length, text))
}
