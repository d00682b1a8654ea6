// Package fix proposes changes to the source that remove a finding.
//
// It sees the text before the preprocessor, and of types and values only what
// the finding says, so each fix is offered only where the code has the shape that
// it understands. None evaluates a side effect twice or edits a macro's body.
package fix

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/source"
)

// Problem is a finding with the source that it is about. A node is nil where
// it could not be found or, but for Node, where it comes out of a macro's body.
type Problem struct {
	verdict.Finding
	Node     *source.Node   // the access, the call or the operation
	InMacro  bool           // Node only invokes the macro whose body holds that
	Decider  *source.Node   // the subscript or the argument that Operand describes
	Origin   *source.Node   // the object's Declarator or the Call that allocates it, in any file
	Evidence []*source.Node // by Steps, in any file
}

// Fix is a change to the file of the problem's Node.
type Fix struct {
	Title string
	Edits []Edit // in order, and apart from each other
	// Doubtful is set if it may lose work or rests on a guess, so that a person must choose it.
	Doubtful bool
}

// Edit replaces a range of the file.
type Edit struct {
	source.Range
	Text string
}

// menders are the kinds of fix for each problem. Those that mend a cause come
// before those that only keep it from doing harm.
var menders = map[verdict.Problem][]func(*Problem) []Fix{
	verdict.Overrun: {
		roomForTerminator, largerBlock, longerArray, shorterRead, shorterLoop, unsignedChar, correctModulus,
		clampRoom, clampCount,
		correctBound, correctAppend, correctLength, lastElement, boundedCall, scanWidth, addCheck,
	},
	verdict.SizeOverflow:    {widerArithmetic, checkedAllocation, widerVariable},
	verdict.OverlappingCopy: {moveInstead},
}

// contractMenders are for an object whose size only a contract gives. It has no allocation or declaration to change.
var contractMenders = []func(*Problem) []Fix{
	guardFirst, raiseGuard, provedBound, countAsIndex, shorterMove, clampRoom, clampCount, lookAhead, stopAtTerminator,
	shorterRead, clampTerminator, boundedCall, checkRoom, checkOperand,
}

// soleMenders know a slip so well that any other fix for the same overrun would only hide it.
var soleMenders = []func(*Problem) []Fix{elementSize, stringSize, roomForPieces, correctStart, countDown, earlierWrap}

// outsideMenders change only the code that leads up to an access.
var outsideMenders = []func(*Problem) []Fix{roomForTerminator, largerBlock, correctBound}

// partialMenders do not hold every run to limits that only some runs have.
var partialMenders = []func(*Problem) []Fix{roomForTerminator, largerBlock, longerArray, correctBound}

// Mend returns the fixes for a problem, the best first.
func Mend(p Problem) (fixes []Fix) {
	if p.Node == nil || p.Node.Function() == nil || p.Node.Statement() == nil {
		return nil
	}
	if len(p.Claims) > 0 {
		// The run has the smallest buffers that the contracts allow. How far it goes says nothing of other runs.
		p.Excess, p.ByOne = 0, p.Below && p.Remedy.OneBelow || !p.Below && p.Remedy.OneAbove || p.alwaysOneOver()
	}
	// In `a[i] += 1`, the finding may be of the read.
	p.Write = p.Write || p.Callee == "" && p.Node.Stored()
	// An unsigned `n - 1` that can only be too low is best tested as `n < 1`.
	if _, k := splitConstant(p.Decider.Bare()); k < 0 && p.Below && !p.OpenAbove && !strings.HasPrefix(p.Operand.Min, "-") {
		p.Operand.Unsigned = false
	}
	for _, mender := range p.menders() {
		for _, fix := range mender(&p) {
			fix.Edits, fix.Doubtful = tidy(fix.Edits), fix.Doubtful || p.guessesSize()
			if p.differs(fix) && !slices.ContainsFunc(fixes, func(f Fix) bool { return slices.Equal(f.Edits, fix.Edits) }) {
				fixes = append(fixes, fix)
			}
		}
	}
	rank := map[bool]int{true: 1}
	slices.SortStableFunc(fixes, func(a, b Fix) int { return rank[a.Doubtful] - rank[b.Doubtful] })
	return fixes
}

// menders returns the kinds of fix that may suit the problem.
func (p *Problem) menders() []func(*Problem) []Fix {
	switch {
	case p.InMacro && (p.Problem != verdict.Overrun || p.Owed):
		return nil
	case p.Owed:
		return []func(*Problem) []Fix{addTerminator, smallerCount, countInBytes}
	case p.Problem != verdict.Overrun:
		return menders[p.Problem]
	}
	for _, mender := range soleMenders {
		if mender(p) != nil {
			return []func(*Problem) []Fix{mender}
		}
	}
	switch {
	case p.InMacro && p.byContract():
		return []func(*Problem) []Fix{provedBound}
	case p.InMacro:
		return outsideMenders
	case p.Remedy.LimitsOnlyOnSomeRuns && p.byContract():
		return nil
	case p.Remedy.LimitsOnlyOnSomeRuns:
		return partialMenders
	case p.byContract():
		return contractMenders
	}
	return menders[p.Problem]
}

// differs reports whether a fix changes more than blanks.
func (p *Problem) differs(fix Fix) bool {
	return slices.ContainsFunc(fix.Edits, func(e Edit) bool { return !source.Same(e.Text, p.Node.File.Words(e.Range)) })
}

// tidy sorts edits and joins those that touch, since clients differ on their order.
func tidy(edits []Edit) (joined []Edit) {
	slices.SortStableFunc(edits, func(a, b Edit) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	for _, e := range edits {
		if last := len(joined) - 1; last >= 0 && joined[last].End == e.Start {
			joined[last].End, joined[last].Text = e.End, joined[last].Text+e.Text
		} else {
			joined = append(joined, e)
		}
	}
	return joined
}

func one(title string, edits ...Edit) []Fix { return []Fix{{Title: title, Edits: edits}} }

func doubtIf(doubtful bool, fixes []Fix) []Fix {
	for i := range fixes {
		fixes[i].Doubtful = fixes[i].Doubtful || doubtful
	}
	return fixes
}

func insert(offset int, text string) Edit {
	return Edit{source.Range{Start: offset, End: offset}, text}
}

func replace(n *source.Node, text string) Edit { return Edit{n.Range, text} }

// extend appends an operator and its right operand to n.
func extend(n *source.Node, op, right string) []Edit {
	if needsParentheses(n, op) {
		return []Edit{insert(n.Start, "("), insert(n.End, ") "+op+" "+right)}
	}
	return []Edit{insert(n.End, " "+op+" "+right)}
}

// needsParentheses also asks for those that -Wall wants around && inside ||.
func needsParentheses(n *source.Node, op string) bool {
	return n.LooserThan(op) || n.ExpandsLooserThan(op) || op == "||" && n.Is(source.Binary, "&&")
}

// operand spells n for use beside a binary operator.
func operand(n *source.Node, op string) string {
	if needsParentheses(n, op) {
		return "(" + n.String() + ")"
	}
	return n.String()
}

func number(text string) (int64, bool) {
	value, err := strconv.ParseInt(text, 10, 64)
	return value, err == nil
}

// plus adds a constant to a sum.
func plus(sum string, k int64) string {
	if k == 0 {
		return sum
	}
	switch stem, old := source.SplitSum(sum); {
	case stem == "":
		return strconv.FormatInt(old+k, 10)
	case old+k < 0:
		return stem + " - " + strconv.FormatInt(-old-k, 10)
	case old+k > 0:
		return stem + " + " + strconv.FormatInt(old+k, 10)
	default:
		return stem
	}
}

// here reports whether n is in the file that the fix changes.
func (p *Problem) here(n *source.Node) bool { return n != nil && n.File == p.Node.File }

// buffer returns the pointer through which the object is reached.
func (p *Problem) buffer() *source.Node {
	if p.Callee == "" {
		return p.Node
	}
	if p.Arg >= 0 {
		return p.Node.Argument(p.Arg)
	}
	for _, argument := range p.Node.Kids {
		if argument.Through(p.Object.Name) != nil {
			return argument
		}
	}
	return nil
}

// shown reports whether a run or a proof shows the fault, which none does for a hint.
func (p *Problem) shown() bool { return p.Verdict > verdict.Unknown }

func isNumber(text string) bool {
	_, ok := number(text)
	return ok
}

// inCallee reports whether the access is inside a function that Node calls.
func (p *Problem) inCallee() bool { return p.has(evidence.Accessed) }

// has reports whether a step of the evidence is of a kind.
func (p *Problem) has(kind evidence.StepKind) bool {
	return slices.ContainsFunc(p.Steps, func(s evidence.Step) bool { return s.Kind == kind })
}
