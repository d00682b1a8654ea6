package report

import (
	"strconv"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/source"
)

// foldedOverrun is an access that only clang can see to be out of bounds.
type foldedOverrun struct {
	access  int
	finding verdict.Finding
}

// foldedOverruns finds the accesses that clang warns of and the analysis cannot
// see: `tab[1][3]` of a global `int tab[4][3]` reaches it as `tab[2][0]`.
func (r *Reporter) foldedOverruns(fn *Function) (overruns []foldedOverrun) {
	for _, warning := range r.options.Bounds {
		if warning.Cast != "" || r.FunctionAt(warning.File, warning.Line, warning.Column, []*Function{fn}) == nil {
			continue
		}
		subscript := warnedSubscript(r.token(Position{warning.File, warning.Line, warning.Column}), warning.Index)
		if subscript == nil {
			continue
		}
		whole := subscript
		for parent := whole.Outer().Parent; (parent.Is(source.Index) || parent.Is(source.Member, ".")) && parent.Kids[0].Bare() == whole; {
			whole, parent = parent, parent.Outer().Parent
		}
		// If several accesses are on the way, the first loads the pointer that the others go through.
		var first *source.Node
		for i, a := range fn.Result.Accesses {
			n := r.access(fn, a.Site, clues{}).node
			if n == nil || n.File != whole.File || !n.Covers(subscript.Range) || !whole.Covers(n.Range) || first != nil && n != first {
				continue
			}
			first = n
			if v := fn.settled(i); v != verdict.Unreachable && v < verdict.Unchecked {
				overruns = append(overruns, foldedOverrun{i, foldedFinding(i, a.Site, subscript, warning)})
			}
		}
	}
	return overruns
}

// warnedSubscript returns the subscript that a warning is about, if its array is
// part of a variable with static storage. Behind a pointer, an array at the end
// of a struct may well be longer than its type says.
func warnedSubscript(at spot, index int64) (subscript *source.Node) {
	for _, n := range at.text.Anchored(at.Start) {
		if n.Is(source.Index) {
			if value, ok := n.Kids[1].Integer(); !ok || value == index {
				subscript = n
			}
		}
	}
	root := subscript
	for root.Is(source.Index) || root.Is(source.Member, ".") {
		root = root.Kids[0].Bare()
	}
	if !root.Is(source.Ident) {
		return nil
	}
	if local := root.Lookup(root.Name); local != nil && !local.HasWord("static", "extern") {
		return nil
	}
	return subscript
}

func foldedFinding(access int, site proof.Site, subscript *source.Node, warning build.BoundsReport) verdict.Finding {
	index := strconv.FormatInt(warning.Index, 10)
	f := verdict.Finding{
		Site: site, Verdict: verdict.OutOfBounds, Access: access, Index: index, Below: warning.Index < 0,
		ByOne:   warning.Index == -1 || warning.Index == warning.Length,
		Object:  evidence.Object{Storage: evidence.Row, Name: subscript.Kids[0].String()},
		Operand: verdict.Operand{Known: true, Arg: -1, Value: index, Min: "0"},
	}
	if subscript.Kids[0].Is(source.Member) {
		f.Object.Storage = evidence.Member
	}
	if warning.Length >= 0 {
		f.Object.Count = strconv.FormatInt(warning.Length, 10)
		f.Operand.Max, f.Operand.End = strconv.FormatInt(warning.Length-1, 10), f.Object.Count
	}
	if element, _, ok := strings.Cut(warning.Type, "["); ok && strings.Count(warning.Type, "[") == 1 {
		f.Object.Elem = strings.TrimSpace(element)
	}
	return f
}
