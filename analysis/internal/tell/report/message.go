package report

import (
	"math"
	"strconv"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/source"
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

// message words the finding, with the values of its run if it has one.
func (f finding) message() phrase {
	if s := f.Seen; f.Script != nil && f.Problem == verdict.Overrun {
		f.sizeVaries = !isNumber(f.Object.Bytes)
		f.Object, f.Index, f.Offset, f.Bytes, f.Operand.Value = s.Object, s.Index, s.Offset, s.Bytes, s.Operand
	}
	if p := f.pointer(); f.Object.Name == "" && f.Object.Storage != evidence.Literal && f.Object.Place == (evidence.Place{}) && p != nil && !f.inCallee() {
		f.Object.Name = p.String()
	}
	var values []phrase
	for _, b := range f.Seen.With {
		if n := f.operand(); f.Problem == verdict.Overrun && (n == nil || !n.Uncast().Reads(b.Name) && b.Name != "strlen("+n.Uncast().String()+")") {
			values = append(values, say("%s = %s", code(b.Name), b.Value))
		}
	}
	if values == nil {
		return f.claim()
	}
	return say("with %s, %s", listed(values), f.claim())
}

func (f finding) claim() phrase {
	switch f.Problem {
	case verdict.SizeOverflow:
		return f.wrapMessage()
	case verdict.UseAfterFree:
		verb, end := noun(f.Write)+"s", say("it is freed")
		if f.Verdict != verdict.OutOfBounds {
			verb = "can " + noun(f.Write)
		}
		if step, ok := f.step(evidence.Returned); ok {
			end = say("%s has returned", code(step.Name))
		}
		return say("%s %s %s after %s", f.subject(), verb, objectName(f.Object), end)
	case verdict.OverlappingCopy:
		return say("%s copies between parts of %s that overlap", f.subject(), objectName(f.Object))
	}
	if f.Owed {
		return f.debt()
	}
	verb, cause, object := noun(f.Write)+"s", f.values(), sized(f.Object)
	switch {
	case f.isHint():
		check := f.check()
		if check == nil {
			check = say("%s is in range", f.operandName())
		}
		return say("%s stays inside %s only if %s, which nothing checks", f.subject(), object, check)
	case f.Verdict == verdict.Unchecked:
		verb, cause = "can "+noun(f.Write), f.inputCause()
	case f.Verdict == verdict.Possible && !f.loops():
		verb = "can " + noun(f.Write)
	}
	if o := f.Object; f.Verdict != verdict.Unchecked && f.toldInBytes() && o.ElemSize > 1 && o.Count != "" && o.Elem != "" && o.Bytes != "" {
		object = sized(o, byteCount(o.Bytes))
	}
	message := say("%s %s %s %s", f.subject(), verb, f.side(), object)
	if cause == nil {
		return message
	}
	return say("%s: %s", message, cause)
}

func (f finding) side() string {
	switch {
	case f.Verdict == verdict.Unchecked && f.OpenBelow && f.OpenAbove && (f.Callee == "" || f.Operand.Arg < 0 || f.inCallee()):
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
	if f.Callee != "" {
		return f.at.node.Argument(f.Arg).Subscript(f.Object.Name)
	}
	return f.at.node.Subscript(f.Object.Name)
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

// pointer returns the pointer or array that the access goes through, or nil.
func (f finding) pointer() *source.Node {
	if f.Callee != "" {
		return f.at.node.Argument(f.Arg).Uncast()
	}
	if f.at.node == nil || f.at.macro {
		return nil
	}
	return f.at.node.Base().Uncast()
}

// fixed reports whether the operand is written as a constant.
func (f finding) fixed() bool {
	n := f.operand()
	return n != nil && n.IsConstant()
}

// check words the condition that would keep the access inside, or returns nil.
func (f finding) check() phrase {
	o := f.Operand
	below, above := f.OpenBelow && o.Min != "", f.OpenAbove && o.Max != ""
	switch {
	case !o.Known || !below && !above || f.Unterminated():
		return nil
	case f.fixed() && f.Callee == "" && above && !isNumber(o.Max):
		return say("%s is at least %s", code(o.Max), quantity(f.operand().String()))
	case f.fixed() || f.limitsItself():
		return nil
	case below && above:
		return say("%s is at least %s and at most %s", f.operandName(), quantity(o.Min), quantity(o.Max))
	case below:
		return say("%s is at least %s", f.operandName(), quantity(o.Min))
	}
	return say("%s is at most %s", f.operandName(), quantity(o.Max))
}

// limitsItself reports whether the operand also gives the size of the object, so that no value of it fits.
func (f finding) limitsItself() bool {
	n := f.operand()
	stem, _, _ := strings.Cut(f.Operand.Max, " - ")
	return n != nil && !f.Below && !f.Operand.Length && n.Uncast().Reads(stem)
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

func (f finding) inCallee() bool {
	_, ok := f.step(evidence.Accessed, evidence.Calls)
	return ok
}

func (f finding) loops() bool {
	_, ok := f.step(evidence.LastIteration)
	return ok
}

func (f finding) inputCause() phrase {
	n := f.operand()
	switch {
	case f.Unterminated():
		return say("input can leave it without a terminator")
	case f.fixed() && f.sizeVaries:
		return say("outside input decides its size")
	case n == nil || f.fixed() || f.limitsItself():
		return join([]phrase{say("outside input decides how far it goes"), f.reach()}, ", and ")
	}
	cause := say("%s depends on outside input", f.operandName())
	if input, ok := f.step(evidence.Input); f.Operand.Length || ok && n.Reads(input.Name) {
		cause = say("%s comes from outside input", f.operandName())
	}
	switch {
	case f.Operand.Arg >= 0 && f.OpenBelow && !f.OpenAbove && !f.Below:
		return say("%s, and a negative length becomes huge", cause)
	case hasWrapped(f.Operand.Value):
		return say("%s and can wrap around below 0", cause)
	case isNumber(f.Operand.Value) && (!f.Operand.Length || f.Operand.Value != "0"):
		return say("%s and can be %s", cause, quantity(f.Operand.Value))
	}
	return cause
}

// reach words how far the access gets in its run.
func (f finding) reach() phrase {
	if f.toldInBytes() {
		return f.footprint()
	}
	return say("it reaches index %s", quantity(f.Index))
}

// values words the values with which the access leaves its object.
func (f finding) values() phrase {
	if f.Unterminated() && f.Verdict == verdict.OutOfBounds {
		return say("it has no terminator")
	} else if f.Unterminated() {
		return say("it can lack a terminator")
	}
	value := f.operandValue()
	var effect phrase
	switch {
	case f.toldInBytes():
		if value == nil || f.Bytes != f.Operand.Value || f.Offset != "0" {
			effect = f.footprint()
		}
	case f.isSubscript():
		if value == nil {
			effect = f.limit()
		}
	case f.loops() || f.inCallee():
		effect = say("it reaches index %s", quantity(f.Index))
	case f.Verdict == verdict.Possible:
		effect = say("it can be at index %s", quantity(f.Index))
	default:
		effect = say("it is at index %s", quantity(f.Index))
	}
	return join([]phrase{value, effect}, ", so ")
}

// operandValue words the value of the operand, unless the source shows it.
func (f finding) operandValue() phrase {
	n, value := f.operand(), f.Operand.Value
	if n == nil || value == "" || n.Reads(value) || n.Bare().Is(source.Literal) || n.Is(source.Strings) ||
		!isNumber(value) && (f.Operand.Length || n.Uncast().Reads(value)) {
		return nil
	}
	if hasWrapped(value) {
		return say("%s wraps around below 0", f.operandName())
	}
	is := "is"
	for i, step := range f.Steps {
		switch at := f.steps[i].node; {
		case f.fixed() || at != nil && at.Function() != n.Function() && f.Callee != "":
		case step.Kind == evidence.LastIteration:
			is = "reaches"
		case f.Verdict == verdict.Possible && is == "is" && step.Kind != evidence.Accessed && step.Kind != evidence.Calls:
			is = "can be"
		}
	}
	if len(f.Steps) == 0 && f.Verdict == verdict.Possible && !f.fixed() {
		is = "can be"
	}
	return say("%s %s %s", f.operandName(), is, quantity(value))
}

// isSubscript reports whether the operand is the index in the object itself.
func (f finding) isSubscript() bool {
	n := f.operand()
	width, _ := strconv.ParseInt(f.Bytes, 10, 64)
	return n != nil && f.Callee == "" && width <= f.Object.ElemSize && f.Index != "" && (f.Operand.Value == f.Index || n.Reads(f.Index))
}

// toldInBytes reports whether the access is not of one whole element, so that only bytes tell its story.
func (f finding) toldInBytes() bool {
	if f.isSubscript() || f.Unterminated() {
		return false
	}
	whole := f.Bytes == "" || f.Bytes == strconv.FormatInt(f.Object.ElemSize, 10) || f.at.node.Is(source.Member, ".") && f.operand() != nil
	return f.Callee != "" && !f.inCallee() || f.Index == "" || f.Object.Count == "" || !whole
}

// footprint words the bytes that are touched.
func (f finding) footprint() phrase {
	if f.Bytes == "" {
		return nil
	}
	verb := noun(f.Write) + "s"
	if f.Offset != "" && f.Offset != "0" {
		return say("it %s %s at offset %s", verb, byteCount(f.Bytes), quantity(f.Offset))
	}
	return say("it %s %s", verb, byteCount(f.Bytes))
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

// hasWrapped reports whether a value is a negative one that is read as a size of 64 bits.
func hasWrapped(value string) bool {
	n, err := strconv.ParseUint(value, 10, 64)
	return err == nil && n > math.MaxInt64
}
