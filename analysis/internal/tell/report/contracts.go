package report

import (
	"math"
	"strconv"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/diag"
)

// claimed words a claim, with a verb such as "is taken to" before its own.
func claimed(c contract.Claim, verb string) phrase {
	name := code(c.Name)
	if c.Kind == contract.Result {
		name = say("the result of %s", code(c.Owner()))
	}
	bound := quantity(c.Bound())
	switch c.Form {
	case contract.Single:
		return say("%s %s point to one object", name, verb)
	case contract.Counted:
		if c.Unit == 1 {
			return say("%s %s have room for %s", name, verb, byteCount(c.Bound()))
		}
		return say("%s %s have room for %s elements", name, verb, bound)
	case contract.Ended:
		return say("%s %s have room up to %s", name, verb, bound)
	case contract.Started:
		return say("%s %s stay at or after %s", name, verb, bound)
	case contract.Terminated:
		return say("%s %s hold a terminated string", name, verb)
	case contract.Limited:
		return say("%s %s stay from 0 to %s", name, verb, bound)
	case contract.Unbounded:
		return say("%s %s be of any size", name, verb)
	case contract.Bounded:
		if c.Max == math.MaxInt64 {
			return say("%s %s be at least %s", name, verb, strconv.FormatInt(c.Min, 10))
		}
		return say("%s %s range from %s to %s", name, verb, strconv.FormatInt(c.Min, 10), strconv.FormatInt(c.Max, 10))
	}
	return say("%s has no contract", name)
}

// taken words a claim as something that a finding or a proof rests on.
func taken(c contract.Claim) phrase {
	if c.Stated {
		return claimed(c, "is declared to")
	}
	return claimed(c, "is taken to")
}

// grounds words what a contract rests on, as seen at its place.
func grounds(c *contract.Contract) string {
	switch {
	case c.Form == contract.Unbounded:
		return "since it comes from outside here"
	case c.Source == contract.Allocation:
		return "going by what is stored in it here"
	case c.Source == contract.Stores:
		return "going by its stores, of which this one goes furthest"
	case c.Source == contract.Callers:
		return "going by what this call passes"
	case c.Source == contract.Convention:
		return "going by their names and this use"
	case c.Source == contract.Guards && c.Form >= contract.Started:
		return "going by how they are used here"
	case c.Source == contract.Guards:
		return "going by how its use is limited here"
	case c.Form == contract.Terminated:
		return "since it is read as one here"
	}
	return "going by its type"
}

// contractNotes say which contracts a finding rests on, each at its evidence.
func (r *Reporter) contractNotes(fn *Function, f finding) (notes []diag.Note) {
	for _, claim := range f.Claims {
		c := r.program.Contract(claim)
		if c == nil {
			continue
		}
		at, message := r.token(Position(c.Written)), taken(claim)
		if !c.Stated {
			if at = r.place(fn, c.Evidence).expression(); at.node.Is(source.Ident) && at.node.Parent.Is(source.Call) {
				at = at.on(at.node.Parent)
			}
			message = say("%s, %s", message, grounds(c))
		}
		if !at.found() {
			at = f.at
		}
		notes = append(notes, diag.Note{File: at.file, Span: at.span(), Message: message.String()})
	}
	return notes
}

// debt words a finding whose run breaks a contract.
func (f finding) debt() phrase {
	if f.Unterminated() {
		return say("%s can leave %s without a terminator", f.subject(), sized(f.Object))
	}
	object, asked := sized(f.Object), byteCount(f.Bytes)
	if f.Object.ElemSize > 1 && f.Object.Count != "" && f.Object.Elem != "" {
		object = sized(f.Object, byteCount(f.Object.Bytes))
	}
	if f.Offset != "0" {
		asked = say("%s from offset %s", asked, quantity(f.Offset))
	}
	if f.Callee != "" {
		return say("%s is given %s, but its contract asks for %s", f.subject(), object, asked)
	}
	return say("the store to %s breaks the contract of %s, which then asks for %s", f.subject(), object, asked)
}
