package report

import (
	"slices"

	"fencepost/analysis/internal/base/codes"
	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/run/script"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/diag"
)

// finding is a verdict.Finding with the source that it is about.
type finding struct {
	verdict.Finding
	at     spot
	object spot
	steps  []spot // by Steps

	sizeVaries bool // Object has the size of one run
}

// Findings returns the function's diagnostics that no comment suppresses, with their notes and fixes.
// One that a comment at a call of the function covers is only marked Excused, since other programs may lack that call.
func (r *Reporter) Findings(fn *Function) []diag.Finding {
	var located []finding
	var findings []diag.Finding
	for _, f := range r.standing(fn) {
		l := r.locate(fn, f)
		if i := slices.IndexFunc(located, l.repeats); i < 0 {
			located = append(located, l)
		} else if l.Write && !located[i].Write {
			located[i] = l
		}
	}
	for _, l := range located {
		findings = r.add(findings, fn, r.diagnostic(fn, l), l)
	}
	if r.options.Strictness != Lenient {
		findings = r.addUnproved(findings, fn, located)
	}
	return MergeFindings(findings)
}

// standing returns the findings of a result that still stand now that the callers are known.
func (r *Reporter) standing(fn *Function) (standing []verdict.Finding) {
	folded := r.foldedOverruns(fn)
	for _, f := range fn.Result.Findings {
		settled := f.Problem == verdict.Overrun && (f.Access >= 0 && fn.settled(f.Access) <= verdict.Safe || r.proved(f.Inner))
		if !settled && (!f.OnlyIfOpen || fn.Open && fn.settled(f.Access) != verdict.ByContract) {
			standing = append(standing, f)
		}
	}
	for _, overrun := range folded {
		standing = append(standing, overrun.finding)
	}
	return standing
}

// proved reports whether the accesses of an instruction are proved. A run to it then starts in a state that no caller brings about.
func (r *Reporter) proved(site script.Site) bool {
	fn, accesses := r.program.Function(site.Func), 0
	if fn == nil {
		return false
	}
	for i, a := range fn.Result.Accesses {
		if a.Instr != site.At {
			continue
		}
		if accesses++; fn.settled(i) > verdict.Safe {
			return false
		}
	}
	return accesses > 0
}

func (r *Reporter) locate(fn *Function, f verdict.Finding) finding {
	if f.Operand.BothSides {
		f.OpenBelow, f.OpenAbove = true, true
	}
	l := finding{Finding: f, object: r.object(fn, f.Object)}
	switch at := r.place(fn, evidence.Place{At: f.At}); {
	case f.Callee != "":
		l.at = at.called(f.Callee)
	case f.Problem == verdict.SizeOverflow:
		l.at = at.arithmetic()
	default:
		l.at = r.access(fn, f.Site, clues{object: f.Object.Name})
	}
	// A block that only a callee has stored goes by the pointer to its start that is used here.
	if n := l.at.editable(); f.Object.Storage == evidence.Heap && f.Object.Name == "" && f.Callee == "" && f.Operand.Min == "0" && n.Is(source.Index) {
		l.Object.Name = n.Kids[0].Bare().String()
	}
	for _, step := range f.Steps {
		l.steps = append(l.steps, r.step(fn, step, f.Write))
	}
	return l
}

// repeats reports whether two findings say the same within one statement, as in `a[i] = a[i] + 1`.
func (f finding) repeats(g finding) bool {
	return f.at.node != nil && g.at.node != nil && f.at.node.Statement() == g.at.node.Statement() &&
		f.Problem == g.Problem && f.Verdict == g.Verdict && f.Object.Name == g.Object.Name && f.at.node.Reads(g.at.node.String())
}

func (f finding) isHint() bool { return f.Problem == verdict.Overrun && f.Verdict <= verdict.Unknown }

func (f finding) classify() (string, codes.Severity) {
	severity := codes.Error
	if f.Verdict == verdict.Possible || f.Verdict == verdict.Unchecked {
		severity = codes.Warning
	}
	switch {
	case f.Problem == verdict.SizeOverflow:
		return codes.SizeOverflow, codes.Warning
	case f.Problem == verdict.UseAfterFree:
		return codes.UseAfterFree, severity
	case f.Problem == verdict.OverlappingCopy:
		return codes.OverlappingCopy, severity
	case f.isHint():
		return codes.Unchecked, codes.Hint
	case f.Verdict == verdict.Unchecked:
		return codes.Unchecked, severity
	case f.Verdict == verdict.Possible:
		return codes.Possible, severity
	}
	return codes.OutOfBounds, severity
}

func (r *Reporter) diagnostic(fn *Function, f finding) diag.Finding {
	d := diag.Finding{File: f.at.file, Span: f.at.span(), Function: fn.Name, Message: f.message().String(), Related: append(r.contractNotes(fn, f), f.notes()...)}
	if d.Code, d.Severity = f.classify(); d.Related == nil {
		d.Related = []diag.Note{}
	}
	if f.Script != nil {
		d.Flow = f.flow(fn, d)
	}
	if f.Write && f.Access >= 0 && f.Arg > 0 {
		d.Argument = f.Arg
	}
	if d.Rests = f.Claims; f.isHint() && r.demandsProof(fn, f.Access) {
		d.Code, d.Severity = codes.Unproved, codes.Warning
	}
	return d
}

// add appends a diagnostic with its fixes, unless a comment suppresses it.
func (r *Reporter) add(findings []diag.Finding, fn *Function, d diag.Finding, f finding) []diag.Finding {
	if r.suppressed(f.at, d.Code) || f.isHint() && r.suppressed(f.at, codes.Unchecked) {
		return findings
	}
	for _, a := range r.aliases(fn, f) {
		if r.accepts(a) {
			if a.Relation != diag.Outer {
				return findings
			}
			d.Excused = true
		}
		if a.Relation != diag.Outer || r.options.Callers {
			d.Aliases = append(d.Aliases, a.Alias)
		}
	}
	d.Fixes = f.fixes(d.Code)
	return append(findings, d)
}

// addUnproved appends a warning for each access that has neither a proof nor a finding.
func (r *Reporter) addUnproved(findings []diag.Finding, fn *Function, located []finding) []diag.Finding {
	reported := map[int]bool{}
	for _, f := range r.standing(fn) {
		reported[f.Access] = true
	}
	for i, v := range r.Verdicts(fn) {
		if v <= verdict.Safe || v > verdict.Unknown || reported[i] || !r.demandsProof(fn, i) {
			continue
		}
		a := fn.Result.Accesses[i]
		at := r.access(fn, a.Site, clues{})
		if slices.ContainsFunc(located, func(f finding) bool { return f.at.node != nil && f.at.node == at.node }) {
			continue
		}
		d := diag.Finding{File: at.file, Span: at.span(), Function: fn.Name, Code: codes.Unproved, Severity: codes.Warning, Related: []diag.Note{}}
		f := finding{Finding: verdict.Finding{Verdict: verdict.Unknown}, at: at}
		message := say("%s is not proved to stay in bounds", at.subject(a.Write))
		if d.ByContract = v == verdict.ByContract; d.ByContract {
			relied := r.relianceOf(fn, a, at)
			message = say("%s, but holds by contract: %s", message, relied.words(nil))
			f.Claims = relied.claims()
			d.Rests, d.Related = f.Claims, append(d.Related, r.contractNotes(fn, f)...)
		} else if why := whyOpen(fn, a); why != nil {
			message = say("%s: %s", message, why)
		}
		d.Message = message.String()
		findings = r.add(findings, fn, d, f)
	}
	return findings
}

// demandsProof reports whether the lack of one is a warning at an access, or with -1 at a call.
func (r *Reporter) demandsProof(fn *Function, access int) bool {
	if access >= 0 && fn.settled(access) == verdict.ByContract {
		return r.options.Strictness == Strict
	}
	return r.options.Strictness != Lenient
}

// arithmetic widens a token to the operation that wraps there. A conversion is
// located at the start of its operand, and then all of that is meant.
func (s spot) arithmetic() spot {
	s = s.expression()
	if s.node == nil || s.node.Start != s.node.Anchor || s.node.Is(source.Cast) {
		return s
	}
	n := s.node
	for n.Parent != nil && n.Parent.Start == n.Start && (n.Parent.Is(source.Binary) && !n.Parent.LooserThan("<<") || n.Parent.IsAccess()) {
		n = n.Parent
	}
	return s.on(n)
}
