package report

import (
	"unicode/utf8"

	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/diag"
	"fencepost/analysis/internal/tell/fix"
)

// editable returns the node at s unless it stands for something in a macro's body.
func (s spot) editable() *source.Node {
	if s.macro {
		return nil
	}
	return s.node
}

// fixes returns the changes that mend the finding, the best one preferred unless it is doubtful, and then the one that suppresses it.
func (f finding) fixes(code string) []diag.Fix {
	fixes := []diag.Fix{}
	if f.at.text == nil {
		return fixes
	}
	add := func(change fix.Fix, preferred bool) {
		d := diag.Fix{Title: change.Title, Preferred: preferred}
		for _, e := range change.Edits {
			// JSON and the protocol would garble text in another encoding.
			if !utf8.ValidString(e.Text) {
				return
			}
			d.Edits = append(d.Edits, diag.Edit{Span: spanOf(f.at.text, e.Range), NewText: e.Text})
		}
		fixes = append(fixes, d)
	}
	problem := fix.Problem{Finding: f.Finding, Node: f.at.node, InMacro: f.at.macro, Decider: f.operand(), Origin: f.object.editable()}
	for _, step := range f.steps {
		problem.Evidence = append(problem.Evidence, step.editable())
	}
	for _, change := range fix.Mend(problem) {
		add(change, len(fixes) == 0 && !change.Doubtful)
	}
	if change, ok := fix.Suppress(f.at.text, f.at.Start, code); ok {
		add(change, false)
	}
	return fixes
}
