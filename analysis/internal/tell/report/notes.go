package report

import (
	"cmp"
	"slices"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/diag"
)

// step returns the source of a piece of evidence.
func (r *Reporter) step(fn *Function, step evidence.Step, write bool) spot {
	if step.Place.At == 0 {
		return spot{}
	}
	s := r.token(r.program.Position(cmp.Or(step.Place.Func, fn.Symbol), step.Place.At))
	switch {
	case step.Callee != "":
		return s.called(step.Callee)
	case step.Kind == evidence.Accessed:
		return s.access(proof.Site{Arg: -1, Write: write}, clues{}, func() (int, int) { return 0, 1 })
	case step.Kind == evidence.Returned:
		return s
	case step.Kind == evidence.Wraps:
		return s.arithmetic()
	}
	return s.expression()
}

// notes lead from the object through the evidence, in the order of execution.
func (f finding) notes() []diag.Note {
	notes := []diag.Note{}
	add := func(at spot, message phrase) {
		if at.node.IsComparison() {
			at.Range = at.node.AnchorRange()
		}
		note := diag.Note{File: at.file, Span: at.span(), Message: message.String()}
		if at.found() && message != nil && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	switch origin := f.object.node; {
	case origin.Is(source.Declarator):
		add(f.object, say("%s is declared here", code(origin.Name)))
	case f.Object.Storage == evidence.Heap && f.Object.Name == "":
		add(f.object, say("the block is allocated here"))
	case origin != nil || f.Object.Storage == evidence.Heap:
		add(f.object, say("%s is allocated here", objectName(f.Object)))
	default:
		add(f.object, say("%s is declared here", code(variableOf(f.Object))))
	}
	for i, step := range f.Steps {
		if f.tells(i) {
			add(f.steps[i], f.explain(step, f.steps[i]))
		}
	}
	if f.Problem == verdict.Overrun && f.Verdict == verdict.Unchecked && f.check() != nil {
		add(f.at.on(f.operand()), say("nothing checks that %s", f.check()))
	}
	if f.at.macro {
		add(f.at.definition())
	}
	return notes
}

// tells reports whether a step is worth a note. Of the turns that a path takes,
// one is, unless they come with values.
func (f finding) tells(i int) bool {
	step := f.Steps[i]
	if step.Kind != evidence.Branch {
		return true
	}
	if step.Value != "" && step.Name != "" {
		return true
	}
	return f.Verdict != verdict.Unchecked && !slices.ContainsFunc(f.Steps[:i], func(s evidence.Step) bool { return s.Kind == evidence.Branch }) &&
		!slices.ContainsFunc(f.Steps, func(s evidence.Step) bool {
			return s.Kind == evidence.Branch && s.Name != "" && s.Value != "" || s.Kind != evidence.Branch && s.Place == step.Place
		})
}

// definition returns the #define of the macro at s, if the same file has just one.
func (s spot) definition() (spot, phrase) {
	name := cmp.Or(s.node.Callee(), s.node.Name)
	defines := s.text.Defines(name)
	if len(defines) != 1 {
		return spot{}, nil
	}
	s.node, s.Range = nil, defines[0].Tokens[0].Range()
	return s, say("it happens inside the macro %s", code(name))
}

func (f finding) explain(step evidence.Step, at spot) phrase {
	what := say("this test")
	if at.node != nil {
		what = code(at.node.String())
	}
	var values, with phrase
	if step.Name != "" && step.Value != "" {
		values = say("%s = %s", step.Name, step.Value)
		with = say(" with %s", values)
	}
	switch step.Kind {
	case evidence.LastIteration:
		if values == nil {
			return say("%s lets the loop run that far", what)
		}
		return say("%s lets the loop run%s", what, with)
	case evidence.LoopExit:
		return say("%s ends the loop%s", what, with)
	case evidence.FirstIteration:
		return say("the loop starts%s", with)
	case evidence.GuardEdge:
		if values == nil {
			return say("%s lets that value through", what)
		}
		return say("%s lets %s through", what, values)
	case evidence.Branch:
		if values != nil {
			return say("on a path through here, %s", values)
		}
		if pointer := f.pointer(); pointer != nil && f.Object.Name != "" && pointer.Is(source.Ident) && pointer.Name != f.Object.Name {
			return say("on a path through here, %s points into %s", code(pointer.Name), objectName(f.Object))
		}
		return say("it happens on a path through here")
	case evidence.Input:
		name := step.Name
		if inner, ok := strings.CutPrefix(name, "strlen("); ok && strings.HasSuffix(inner, ")") {
			name = inner[:len(inner)-1]
		}
		if name == "" {
			return say("the input comes from %s", inputSource(step))
		}
		if step.Value != "" {
			return say("%s is input from %s, here %s", code(name), inputSource(step), step.Value)
		}
		return say("%s is input from %s", code(name), inputSource(step))
	case evidence.Wraps:
		if at.node.IsComparison() {
			return say("%s lets the value wrap around", what)
		} else if step.Value == "" {
			return say("%s wraps around", what)
		}
		return say("%s wraps around to %s", what, quantity(step.Value))
	case evidence.Freed:
		if step.Callee == "free" {
			return say("it is freed here")
		}
		return say("%s frees it here", nameOr(plainName(step.Callee), "a call"))
	case evidence.Returned:
		return say("%s returns here, and its variables end", code(step.Name))
	case evidence.Calls:
		return say("it is passed on to %s", nameOr(plainName(step.Callee), "another function"))
	case evidence.Accessed:
		if step.Callee != "" {
			return say("%s does the %s", code(plainName(step.Callee)), noun(f.Write))
		}
		return say("%s does the %s", at.subject(f.Write), noun(f.Write))
	}
	return say("%s holds here", what)
}

func nameOr(name, otherwise string) phrase {
	if name == "" {
		return say("%s", otherwise)
	}
	return code(name)
}

func inputSource(step evidence.Step) phrase {
	if step.Callee == "" || step.Callee == "main" {
		return say("the command line")
	}
	return code(plainName(step.Callee))
}
