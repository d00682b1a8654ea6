package fix

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/source"
)

// This file compares the size of a block with the strings that are put into it.
//
//	need = strlen(dir) + 1;                      once: strlen(dir) + 1
//	for (...) need += strlen(part[i]);           each round: strlen(part[i])
//	path = strcpy(malloc(need), dir);            once: strlen(dir), and the terminator
//	for (...) strcat(path, "/"), strcat(...);    each round: 1 + strlen(part[i])

// tally holds sums by the head of the loop that adds them in each round; by "" what is added once.
type tally map[string]linear

func (t tally) add(at, within *source.Node, factor int64, amount linear) bool {
	key := ""
	for n := range at.Up() {
		if !n.IsLoop() || n.Covers(within.Range) {
			continue
		}
		if key != "" || !n.Is(source.For) {
			return false
		}
		key = headOf(n)
	}
	if _, ok := t[key]; !ok {
		t[key] = constant(0)
	}
	t[key] = t[key].add(factor, amount)
	return t[key].terms != nil
}

func headOf(loop *source.Node) string {
	return squeezed(loop.File.Words(source.Range{Start: loop.Start, End: loop.Body().Start}))
}

// roomForPieces makes a block as long as all that strcpy, strcat and sprintf put into it.
func roomForPieces(p *Problem) []Fix {
	size := p.allocatedSize()
	if size == nil || p.Callee == "" || !p.Write || p.Below || p.Remedy.SizeMayWrap || size.Function() != p.Node.Function() || p.assignee() == "" {
		return nil
	}
	lacks := tally{"": constant(1)}
	early, ok := p.addPieces(lacks, p.assignee())
	if !ok {
		return nil
	}
	sums, ok := subtractSize(lacks, size)
	if !ok {
		return nil
	}
	var fix Fix
	for _, key := range slices.Sorted(maps.Keys(lacks)) {
		text, lack := operand(size.Bare(), "+"), lacks[key]
		to := size
		if key != "" {
			if to, early = sums[key], nil; to != nil {
				text = operand(to, "+")
			}
		}
		stem, k := source.SplitSum(text)
		grows := lack.k > 0
		for _, name := range slices.Sorted(maps.Keys(lack.terms)) {
			count := lack.terms[name]
			if count < 0 && !strings.HasPrefix(name, "strlen(") || count > 0 && early[name] == "" {
				return nil
			}
			for range count {
				stem, grows = strings.TrimPrefix(stem+" + "+early[name], " + "), true
			}
		}
		if !grows {
			continue
		}
		if to == nil {
			return nil
		}
		text = plus(stem, k+max(lack.k, 0))
		if stem == "" {
			text = strconv.FormatInt(k+lack.k, 10)
		}
		if fix.Edits = append(fix.Edits, replace(to, text)); fix.Title == "" {
			fix.Title = "Change " + quote(to.String()) + " to " + quote(text) + ", for all the pieces"
		}
	}
	if fix.Edits == nil {
		return nil
	}
	return []Fix{fix}
}

// addPieces adds the lengths of all that is put into a block, which must be by several calls. It returns
// the spelling of those that can be measured as early as the allocation.
func (p *Problem) addPieces(t tally, block string) (early map[string]string, ok bool) {
	function, calls, starts := p.Node.Function(), 0, 0
	early = map[string]string{}
	for n := range function.All() {
		if n.Start < p.Origin.End || !n.Reads(block) || n.Is(source.Paren) {
			continue
		}
		call := n.Outer().Parent
		var pieces []*source.Node
		length := constant(0)
		switch name := call.Callee(); {
		case call.Argument(0) == n.Outer() && (name == "strcpy" || name == "strcat") && len(call.Kids) == 3:
			pieces = call.Kids[2:]
		case call.Argument(0) == n.Outer() && name == "sprintf" && len(call.Kids) > 2:
			if pieces, length = formatted(call); length.terms == nil {
				return nil, false
			}
		case n.End <= p.Node.Start && mayAppend(n):
			return nil, false
		default:
			continue
		}
		if calls++; call.Callee() != "strcat" {
			starts++
		}
		for _, piece := range pieces {
			if text, literal := textOf(piece); literal {
				length.k += int64(len(text))
				continue
			}
			if piece.HasEffect() || piece.Find(func(m *source.Node) bool { return m.Reads(block) }) != nil {
				return nil, false
			}
			measure := "strlen(" + piece.Bare().String() + ")"
			length = length.add(1, term(measure))
			if call.Statement().Parent == p.Origin.Statement().Parent && visibleAt(piece, p.Origin) && p.leftAlone(piece) {
				early[squeezed(measure)] = measure
			}
		}
		if !t.add(call, p.Origin, 1, length) {
			return nil, false
		}
	}
	return early, calls > 1 && starts <= 1
}

// mayAppend reports whether a use of a block may put text into it.
func mayAppend(use *source.Node) bool {
	parent := use.Outer().Parent
	if isElement(parent) && parent.Stored() {
		return !isZero(parent.Outer().Parent.Last().Bare())
	}
	return !parent.IsComparison() && !parent.Is(source.Prefix, "!") && !parent.IsStatement() && parent.Callee() != "free" && parent.Callee() != "strlen"
}

// leftAlone reports whether the code between the allocation and a piece neither sets it nor tests that it is there.
func (p *Problem) leftAlone(piece *source.Node) bool {
	names := piece.Variables()
	return piece.Function().Find(func(n *source.Node) bool {
		return p.Origin.End <= n.Start && n.End <= piece.Start && n.Is(source.Ident) && slices.Contains(names, n.Name) &&
			n.Enclosing(func(m *source.Node) bool {
				return m.Parent.Callee() == "strcat" && m.Parent.Argument(1) == m || m.Parent.Callee() == "strcpy" && m.Parent.Argument(1) == m
			}) == nil
	}) == nil
}

// textOf returns the bytes of a string literal.
func textOf(n *source.Node) (string, bool) {
	text, err := strconv.Unquote(n.Bare().String())
	return text, n.Bare().Is(source.Strings) && err == nil
}

// formatted returns the strings that a call of sprintf prints and the length of the rest, or no sum if it prints numbers.
func formatted(call *source.Node) (pieces []*source.Node, rest linear) {
	format, ok := textOf(call.Argument(1))
	directives, err := libc.ParsePrintf(format)
	if !ok || err != nil {
		return nil, linear{}
	}
	rest = constant(0)
	for i, d := range directives {
		plain := d == libc.Directive{Verb: d.Verb, Width: libc.Absent, Precision: libc.Absent}
		switch piece := call.Argument(1 + libc.Operands(directives[:i+1])); {
		case d.Verb == 0:
			rest.k += int64(len(d.Literal))
		case plain && d.Verb == 'c':
			rest.k++
		case plain && d.Verb == 's' && piece != nil:
			pieces = append(pieces, piece)
		default:
			return nil, linear{}
		}
	}
	return pieces, rest
}

// subtractSize takes the size of a block off a tally. It returns what each loop adds to that size.
func subtractSize(t tally, size *source.Node) (sums map[string]*source.Node, ok bool) {
	sums = map[string]*source.Node{}
	total, _ := splitConstant(size.Bare())
	d := size.Lookup(total.Name)
	if !total.Is(source.Ident) || definition(total) != nil || !d.Is(source.Declarator, "=") {
		return sums, t.add(size, size, -1, linearOf(size))
	}
	ok = t.add(size, size, -1, linearOf(size).add(-1, term(total.Name)).add(1, linearOf(d.Last())))
	for _, use := range uses(d) {
		sum := use.Parent
		if size.Covers(use.Range) {
			continue
		}
		// Any other use would see the change, and a sum under a test may be left out.
		holder := sum.Statement().Parent
		if holder.Is(source.Block) && holder.Parent.IsLoop() {
			holder = holder.Parent
		}
		if !use.Stored() || !sum.Parent.Is(source.Simple) || sum.End > size.Start || holder != d.Statement().Parent && !holder.Is(source.For) ||
			holder.Is(source.For) && (holder.Parent != d.Statement().Parent || holder.Find(func(n *source.Node) bool { return n.Is(source.Jump) }) != nil) {
			return nil, false
		}
		if ok = ok && t.add(sum, size, -1, stepOf(sum)); holder.Is(source.For) && sum.Is(source.Assign, "+=") {
			sums[headOf(holder)] = sum.Last()
		}
	}
	return sums, ok
}
