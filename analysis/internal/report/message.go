package report

import (
	"strconv"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/verdict"
)

// subject names an access at the start of a sentence.
func (s spot) subject(write bool) phrase {
	switch {
	case s.node == nil:
		return say("this %s", noun(write))
	case s.call != nil && s.call != s.node:
		return say("the %s of %s by %s", noun(write), code(s.node.String()), code(s.call.Kids[0].String()))
	}
	return code(s.node.String())
}

func (f finding) subject() phrase {
	switch n := f.at.node; {
	case f.Callee == "":
		return f.at.subject(f.Write)
	case n.Is(source.Call):
		return code(n.Kids[0].String())
	}
	return code(plainName(f.Callee))
}

func (f finding) message() phrase {
	switch f.Problem {
	case verdict.SizeOverflow:
		return f.wrapMessage()
	case verdict.UseAfterFree:
		if f.Verdict == verdict.Possible {
			return say("%s can %s %s after it is freed", f.subject(), noun(f.Write), objectName(f.Object))
		}
		return say("%s %ss %s after it is freed", f.subject(), noun(f.Write), objectName(f.Object))
	case verdict.OverlappingCopy:
		return say("%s copies between parts of %s that overlap", f.subject(), objectName(f.Object))
	}
	verb, cause := noun(f.Write)+"s", f.witness()
	switch {
	case f.isHint():
		return say("%s stays inside %s only if %s, which nothing checks", f.subject(), sized(f.Object), f.check())
	case f.Verdict == verdict.Unchecked:
		verb, cause = "can "+noun(f.Write), f.inputCause()
	}
	message := say("%s %s %s %s", f.subject(), verb, f.side(), sized(f.Object))
	if cause == nil {
		return message
	}
	return say("%s: %s", message, cause)
}

func (f finding) side() string {
	switch {
	case f.Verdict == verdict.Unchecked && f.OpenBelow && f.OpenAbove:
		return "outside"
	case f.Below:
		return "before the start of"
	}
	return "past the end of"
}

// operand returns the subscript or the argument that decides, or nil.
func (f finding) operand() *source.Node {
	switch {
	case f.at.node == nil || f.at.macro || !f.Operand.Known:
		return nil
	case f.Operand.Arg >= 0:
		return f.at.node.Argument(f.Operand.Arg)
	}
	if index := f.at.node.Subscripted(f.Object.Name); index != nil {
		return index.Kids[1]
	}
	return nil
}

func (f finding) operandName() phrase {
	switch n := f.operand(); {
	case n != nil && f.Operand.Length:
		return say("the length of %s", code(n.String()))
	case n != nil:
		return code(n.Bare().String())
	case f.Callee != "":
		return say("the length")
	}
	return say("the index")
}

// check words the condition that would keep the access inside.
func (f finding) check() phrase {
	o := f.Operand
	below, above := f.OpenBelow && o.Min != "", f.OpenAbove && o.Max != ""
	switch {
	case !o.Known || !below && !above:
		return say("%s is in range", f.operandName())
	case below && above:
		return say("%s is %s", f.operandName(), interval(o.Min, o.Max))
	case below:
		return say("%s is at least %s", f.operandName(), quantity(o.Min))
	}
	return say("%s is at most %s", f.operandName(), quantity(o.Max))
}

func (f finding) step(kinds ...evidence.StepKind) (evidence.Step, bool) {
	for _, step := range f.Steps {
		for _, kind := range kinds {
			if step.Kind == kind {
				return step, true
			}
		}
	}
	return evidence.Step{}, false
}

func (f finding) inputCause() phrase {
	if f.operand() == nil && f.Callee != "" && f.Bytes == "" {
		return say("nothing limits the length of the input")
	}
	cause := say("%s depends on outside input", f.operandName())
	if input, ok := f.step(evidence.Input); f.Operand.Length || ok && f.operand().Reads(input.Name) {
		cause = say("%s comes from outside input", f.operandName())
	}
	if f.Operand.Known && f.Operand.Value != "" && (!f.OpenBelow || !f.OpenAbove) {
		return say("%s and can be %s", cause, quantity(f.Operand.Value))
	}
	return cause
}

// witness words the values with which the access leaves its object.
func (f finding) witness() phrase {
	_, loops := f.step(evidence.LastIteration)
	is := "is"
	switch {
	case loops:
		is = "reaches"
	case f.Verdict == verdict.Possible:
		is = "can be"
	}
	n, o := f.operand(), f.Operand
	var parts []phrase
	if n != nil && o.Value != "" && !n.Reads(o.Value) && !n.Bare().Is(source.Literal) && !n.Is(source.Strings) {
		parts = append(parts, say("%s %s %s", f.operandName(), is, quantity(o.Value)))
	}
	_, inCallee := f.step(evidence.Accessed, evidence.Calls)
	switch {
	case f.Callee != "" && !inCallee || f.Index == "" || f.straddles():
		if parts == nil || f.Bytes != o.Value || f.Offset != "0" {
			parts = append(parts, f.footprint())
		}
	case n != nil && f.Callee == "" && (o.Value == f.Index || n.Reads(f.Index)):
		if parts == nil {
			parts = append(parts, f.limit())
		}
	case loops || inCallee:
		parts = append(parts, say("it reaches index %s", quantity(f.Index)))
	default:
		parts = append(parts, say("it %s at index %s", is, quantity(f.Index)))
	}
	return join(parts, ", so ")
}

// straddles reports whether the access is not of one whole element, so that only bytes tell its story.
func (f finding) straddles() bool {
	return f.Object.Count == "" || f.Bytes != "" && f.Bytes != strconv.FormatInt(f.Object.ElemSize, 10) && !f.selectsMember()
}

func (f finding) selectsMember() bool { return f.at.node.Is(source.Member, ".") && f.operand() != nil }

// footprint words the bytes that are touched.
func (f finding) footprint() phrase {
	verb := noun(f.Write) + "s"
	if f.Verdict == verdict.Possible {
		verb = "can " + noun(f.Write)
	}
	if f.Bytes == "" {
		return nil
	}
	p := say("it %s %s", verb, byteCount(f.Bytes))
	if f.Offset != "" && f.Offset != "0" {
		p = say("%s at offset %s", p, quantity(f.Offset))
	}
	if f.Object.ElemSize > 1 && f.Object.Count != "" && f.Object.Bytes != "" && !f.Below {
		p = say("%s, and there are %s", p, quantity(f.Object.Bytes))
	}
	return p
}

// limit words the valid index nearest to a constant one.
func (f finding) limit() phrase {
	switch o := f.Operand; {
	case f.Below && o.Min != "":
		return say("the first index is %s", quantity(o.Min))
	case !f.Below && o.Max != "" && o.Max != "-1":
		return say("the last index is %s", quantity(o.Max))
	}
	return nil
}

func (f finding) wrapMessage() phrase {
	subject := say("this size")
	if f.at.node != nil {
		subject = code(f.at.node.String())
	}
	message := say("%s can overflow", subject)
	if f.Bits > 0 {
		message = say("%s does not always fit in %s bits", subject, f.Bits)
	}
	if f.Exact != "" && f.Wrapped != "" {
		message = say("%s: %s becomes %s", message, quantity(f.Exact), quantity(f.Wrapped))
	}
	if f.Object.Name != "" {
		message = say("%s, and the bounds of %s depend on it", message, objectName(f.Object))
	}
	return message
}
