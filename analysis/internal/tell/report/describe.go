package report

import (
	"cmp"
	"slices"
	"strconv"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/prove/proof"
	"fencepost/analysis/internal/source"
	"fencepost/analysis/internal/tell/diag"
)

// describe words what is known of the value of n, in one paragraph or none.
func (v viewer) describe(n *source.Node) []phrase {
	p := v.valueOf(n)
	if p == nil || p.value.Type.Kind != ir.Int && p.value.Type.Kind != ir.Ptr {
		return nil
	}
	name := n.String()
	if n.Is(source.Declarator) {
		name = n.Name
	} else if n.Is(source.Assign) || n.IsStep() {
		name = n.Target()
	}
	d := v.inspect(p, name)
	if n.Is(source.Binary) && !isNumber(d.Exact) {
		d.Exact = "" // it would only be the same sum in another order
	}
	sentences := []phrase{v.pointer(name, n.Is(source.Call), d)}
	if !d.Pointer {
		sentences[0] = integer(name, d)
	}
	subject := func() phrase {
		if join(sentences, "") == nil {
			return code(name)
		}
		return say("It")
	}
	if d.Freed != nil {
		sentences = append(sentences, say("%s points to memory that is freed%s.", subject(), v.where(*d.Freed)))
	}
	if d.Input != nil && d.Pointer {
		sentences = append(sentences, say("%s holds input from %s%s.", subject(), inputSource(*d.Input), v.where(*d.Input)))
	} else if d.Input != nil {
		sentences = append(sentences, say("%s depends on input from %s%s.", subject(), inputSource(*d.Input), v.where(*d.Input)))
	}
	return []phrase{join(sentences, " ")}
}

func (v viewer) where(step evidence.Step) phrase {
	if at := v.step(v.fn, step, false); at.found() && step.Callee != "" {
		return say(" on %s", v.link(at))
	}
	return nil
}

// valuesOf words the range of an integer.
func valuesOf(d proof.Description) phrase {
	if isNumber(d.Exact) {
		return quantity(d.Exact)
	}
	return interval(d.Min, d.Max)
}

func integer(name string, d proof.Description) phrase {
	values := valuesOf(d)
	if values != nil && d.Stride > 1 && d.Min != d.Max {
		values = say("%s, in steps of %s", values, d.Stride)
	}
	switch exact := d.Exact != "" && !isNumber(d.Exact); {
	case exact && d.Min != "" && d.Max != "":
		return say("%s is %s. It equals %s.", code(name), values, code(d.Exact))
	case exact:
		return say("%s is %s.", code(name), code(d.Exact))
	case values != nil:
		return say("%s is %s.", code(name), values)
	}
	return nil
}

// pointer words where a pointer points; that of a call may have no name yet.
func (v viewer) pointer(name string, call bool, d proof.Description) phrase {
	const mostTargets = 4
	targets := d.Targets
	var places []phrase
	for _, t := range targets {
		itself := source.Same(t.Object.Name, name) || call && t.Object.Storage == evidence.Heap
		if place := v.target(t, itself); place != nil {
			places = append(places, place)
		}
	}
	if places == nil {
		return nil
	}
	if d.Elsewhere || len(places) > mostTargets {
		places = append(places[:min(len(places), mostTargets)], say("elsewhere"))
	}
	sentence := say("%s %s.", code(name), join(places, ", or "))
	if t := targets[0]; len(places) == 1 && len(targets) == 1 && t.ValidMin != "" && t.ValidMax != "" {
		low, errLow := strconv.Atoi(t.ValidMin)
		high, errHigh := strconv.Atoi(t.ValidMax)
		if errLow == nil && errHigh == nil && low > high {
			return say("%s No index is sure to be valid from here.", sentence)
		}
		if t.ValidMin == t.ValidMax && t.Object.Count == "1" {
			return sentence
		} else if t.ValidMin == t.ValidMax {
			return say("%s Only index %s is sure to be valid from here.", sentence, quantity(t.ValidMin))
		}
		return say("%s Valid indices from here: %s.", sentence, interval(t.ValidMin, t.ValidMax))
	}
	return sentence
}

// target words one place that a pointer may point to. With itself, the object is named after the pointer.
func (v viewer) target(t proof.Target, itself bool) phrase {
	o := t.Object
	size := extent(o.Count, o.Elem, o.Bytes)
	var origin phrase
	if at := v.object(v.fn, o); at.found() && o.Storage == evidence.Heap {
		origin = say("allocated on %s", v.link(at))
	} else if at.found() {
		origin = say("declared on %s", v.link(at))
	}
	if atStart := t.Min == "0" && t.Max == "0"; atStart && itself {
		details := join([]phrase{size, origin}, ", ")
		switch {
		case size == nil:
			return nil
		case o.Storage == evidence.Heap || o.Storage == evidence.Unseen:
			return say("points to %s", details)
		}
		return say("holds %s", details)
	}
	var offset phrase
	if at := interval(t.Min, t.Max); at != nil && t.InBytes {
		offset = say(" at byte %s", at)
	} else if at != nil {
		offset = say(" at index %s", at)
	}
	switch {
	case o.Storage != evidence.Unseen:
		return say("points into %s%s", sized(o, origin), offset)
	case o.Name == "" || offset == nil && itself:
		return nil
	case itself:
		return say("points%s from where it started", offset)
	case offset != nil && size == nil:
		return say("points%s from where %s started", offset, code(o.Name))
	}
	return say("points into %s%s", sized(o), offset)
}

// Inlays returns the ranges of the function's integer variables where they
// are used as a subscript, or given a value that is not written out.
func (r *Reporter) Inlays(fn *Function, body Body) (inlays []diag.Inlay) {
	v := viewer{r, body, fn, fn.Position.File, r.program.Source(fn.Position.File)}
	definition := r.name(fn.Position, fn.Name)
	if v.text == nil || v.text.NodeAt(definition.Start) == nil {
		return nil
	}
	for n := range v.text.NodeAt(definition.Start).All() {
		if !deservesInlay(n) {
			continue
		}
		if p := v.valueOf(n); p != nil && p.value.Type.Kind == ir.Int {
			if values := valuesOf(v.inspect(p, n.Name)); values != nil {
				inlays = append(inlays, diag.Inlay{Span: spanOf(v.text, n.AnchorRange()), Label: values.plain()})
			}
		}
	}
	slices.SortFunc(inlays, func(a, b diag.Inlay) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	return inlays
}

func deservesInlay(n *source.Node) bool {
	var value *source.Node
	switch parent := n.Parent; {
	case n.Is(source.Declarator, "="):
		value = n.Last()
	case !n.Is(source.Ident):
		return false
	case parent.Is(source.Assign, "=") && parent.Kids[0] == n:
		value = parent.Kids[1]
	default:
		return parent.Is(source.Index) && parent.Kids[1] == n
	}
	_, writtenOut := value.Integer()
	return !writtenOut
}
