package fix

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/source"
)

var (
	// copyingCall writes as much as it is told to, so less would lose data.
	copyingCall = regexp.MustCompile(`^(w?mem(p?cpy|move)|bcopy)$`)
	// fillingCall takes a length only to know how much room it has.
	fillingCall = regexp.MustCompile(`^(fgets|v?snprintf|strftime|strlcpy|strlcat|memset|bzero|explicit_bzero)$`)
)

// lacking returns how many bytes more would make room for a write that the program means to make, or 0.
func (p *Problem) lacking() int64 {
	if !p.Write || p.Below || !p.shown() || p.inCallee() && (p.inLoop() || p.Arg < 0 || p.Object.Storage != evidence.Heap) {
		return 0
	}
	loop := p.loop()
	switch bytes, always := number(p.Remedy.Shortfall); {
	case always && (p.Callee != "" || p.ByOne && isElement(p.Node)):
		return bytes
	case p.Verdict == verdict.Possible && p.Callee == "" && p.ByOne && (p.grownHere() || p.needsLastRound()):
		return p.Object.ElemSize
	case p.Verdict == verdict.Unchecked || p.has(evidence.GuardEdge) && !strings.HasSuffix(p.Callee, "printf"):
		return 0 // the cause is what lets too much through
	case !p.inLoop() && p.Callee != "" && p.writesString():
		return p.Excess
	case !p.inLoop() || loop == nil || p.Callee != "" || !p.movesData(loop):
		return 0
	case len(p.offByOne()) > 0 && (p.Object.ElemSize != 1 || p.Object.Storage != evidence.Heap):
		return 0 // but `<=` is how a string is copied with its terminator
	}
	return p.Excess
}

// grownHere reports whether the function resizes the block, which it does to make room for what it then writes.
func (p *Problem) grownHere() bool {
	return p.Origin.Function() == p.Node.Function() && strings.Contains(p.Origin.Callee(), "realloc") && !p.inLoop()
}

// largerBlock adds to an allocation, or to an array of variable length, what a write always lacks.
func largerBlock(p *Problem) []Fix {
	size, count := p.allocatedSize(), p.allocatedCount()
	if length := p.Origin.Length(); p.here(length) && !length.IsConstant() && len(p.Origin.Kids) == 1 && !sizeMatters(p.Origin) {
		count = length
	}
	lacking := p.lacking()
	var text string
	switch {
	case p.Remedy.SizeMayWrap:
		return nil
	case lacking == 0 && p.readsUpTo(count):
		size, text = count, p.increased(count, 1)
	case lacking == 0 && size != nil && p.canAdd(p.Remedy.Shortfall):
		stem, k := source.SplitSum(operand(size, "+"))
		text = plus(strings.TrimPrefix(stem+" + "+p.Remedy.Shortfall, " + "), k)
	case lacking == 0:
		return nil
	case count != nil && p.Object.ElemSize > 0 && lacking%p.Object.ElemSize == 0:
		size, text = count, p.increased(count, lacking/p.Object.ElemSize)
	case size != nil:
		text = p.increased(size, lacking)
	default:
		return nil
	}
	if size.Parent.Is(source.Binary) && strings.Contains(text, " ") {
		text = "(" + text + ")"
	}
	return one("Allocate "+quote(text)+" in place of "+quote(size.String()), replace(size, text))
}

// increased spells a size plus a constant, in a type where the sum of a 32-bit variable does not wrap.
func (p *Problem) increased(size *source.Node, k int64) string {
	size = size.Bare()
	text := operand(size, "+")
	if d := size.Lookup(size.Name); size.Is(source.Ident) && d != nil && p.Remedy.PointerBytes > 4 &&
		slices.Contains([]string{"unsigned", "unsigned int", "uint32_t"}, baseType(d)) {
		text = "(size_t)" + text
	}
	return plus(text, k)
}

// readsUpTo reports whether the access ends what a call has read, which may be as much as count.
func (p *Problem) readsUpTo(count *source.Node) bool {
	_, length := p.reading()
	below, _ := p.open()
	return count != nil && length != nil && !below && !count.HasEffect() && length.Reads(count.Bare().String())
}

// canAdd reports whether a sum that a call lacks can be computed as early as the allocation.
func (p *Problem) canAdd(sum string) bool {
	if sum == "" || isNumber(sum) || strings.ContainsAny(strings.ReplaceAll(sum, "->", ""), "-*/") || !p.Write || p.Below || p.Callee == "" || p.inCallee() ||
		p.Origin.Function() != p.Node.Function() || p.loop() != nil && !p.loop().Covers(p.Origin.Range) {
		return false
	}
	// A length that input chooses could make the sum wrap.
	if p.Verdict == verdict.Unchecked && !p.writesString() || !p.meaningful(sum, p.Origin) {
		return false
	}
	// Code between the two may set a variable, or test that a string is there.
	text := source.New([]byte(sum))
	for i := range text.Tokens() {
		if p.Node.Function().Find(func(n *source.Node) bool {
			return n.Is(source.Ident) && n.Name == text.Spell(i) && n.Name != "strlen" && p.Origin.End <= n.Start && n.End <= p.Node.Start
		}) != nil {
			return false
		}
	}
	return true
}

// longerArray makes an array large enough for a write of a known length.
func longerArray(p *Problem) []Fix {
	length, lacking := p.Origin.Length(), p.lacking()
	own := p.Object.Storage == evidence.Local || p.Object.Storage == evidence.Static && p.Origin != nil && p.Origin.HasWord("static")
	if !p.here(length) || !own || !length.IsConstant() || lacking <= 0 || p.Object.ElemSize == 0 ||
		len(p.Origin.Kids) > 1 && p.Origin.Kids[1].Is(source.Dimension) {
		return nil
	}
	wantsAll := p.Callee == "" || p.writesString() || copyingCall.MatchString(p.Node.Callee()) || p.Decider != nil && isExpected(p.Decider)
	if !wantsAll || sizeMatters(p.Origin) {
		return nil
	}
	text := plus(operand(length, "+"), (lacking+p.Object.ElemSize-1)/p.Object.ElemSize)
	return one("Make "+quote(p.Origin.Name)+" long enough: "+quote(p.Origin.Name+"["+text+"]"), replace(length, text))
}

// sizeMatters reports whether code may take the size of an array for more than the room in it: for the length of a message, say.
func sizeMatters(array *source.Node) bool {
	file := array.File
	if slices.ContainsFunc(file.Directives(), func(d source.Directive) bool {
		return bytes.Contains(file.Text[d.Start:d.End], []byte("sizeof")) &&
			slices.ContainsFunc(d.Tokens, func(t source.Token) bool { return t.Spell(file.Text) == array.Name })
	}) {
		return true
	}
	for i, t := range file.Tokens() {
		if t.Kind != source.Name || file.Spell(i) != array.Name {
			continue
		}
		n := file.NodeAt(int(t.Start))
		if n == array || n.Is(source.Member) || n.Is(source.Declarator) || array.Function() != nil && (n == nil || n.Lookup(array.Name) != array) {
			continue
		}
		if !n.Is(source.Ident) {
			return true // in an initialiser that was not read
		}
		parent := n.Outer().Parent
		call := n.Enclosing(func(m *source.Node) bool { return m.Is(source.Call) })
		room := fillingCall.MatchString(call.Callee()) && call.Argument(0).Through(array.Name) != nil
		if parent.Is(source.Sizeof) && !room || file.IsMacro(parent.Callee()) {
			return true
		}
	}
	return false
}

// enlargeable reports whether there is a fix that makes room.
func (p *Problem) enlargeable() bool {
	return roomForTerminator(p) != nil || largerBlock(p) != nil || longerArray(p) != nil
}
