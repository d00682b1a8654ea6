package report

import (
	"slices"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/judge/verdict"
	"fencepost/analysis/internal/source"
)

// reliance is what an access that holds by contract rests on.
type reliance struct {
	contracts []contract.Contract
	otherwise phrase // what to say if none can be named
}

// relianceOf finds the contracts of an access, which stands at a spot.
func (r *Reporter) relianceOf(fn *Function, a verdict.Access, at spot) (relied reliance) {
	for _, slot := range a.Rests {
		for _, c := range r.program.Contracts(slot.Of) {
			if c.Slot == slot && c.Form != contract.Denied {
				relied.contracts = append(relied.contracts, c)
			}
		}
	}
	if len(relied.contracts) > 0 {
		return relied
	}
	if !a.Proof.ByContract {
		relied.otherwise = say("every caller passes what fits if its own contracts hold")
		if needs := needsOf(fn, a); needs != nil {
			relied.otherwise = say("%s, and every caller sees to that if its own contracts hold", needs)
		}
		return relied
	}
	subject, object := say("its pointer"), "one object of its type, or to a string"
	pointer, arrow := at.pointer()
	for pointer.Is(source.Member) && pointer.IsAccess() && !r.loads(fn, at.on(pointer)) {
		pointer, arrow = spot{node: pointer}.pointer() // it is an array inside the object
	}
	if pointer != nil {
		if subject = code(pointer.String()); arrow {
			object = "one object of its type"
		}
		relied.contracts = r.typeContracts(fn, pointer)
	}
	relied.otherwise = say("%s is taken to point to %s", subject, object)
	return relied
}

// pointer returns what the access at s goes through, if the text shows it, and whether that is with ->.
func (s spot) pointer() (pointer *source.Node, arrow bool) {
	if s.macro || s.node == nil {
		return nil, false
	}
	if s.call != nil {
		return s.node.Uncast(), false
	}
	n := s.node.Bare()
	for n.Is(source.Member, ".") {
		n = n.Kids[0].Bare()
	}
	switch {
	case n.Is(source.Member, "->"):
		return pointerOf(n), true
	case n.Is(source.Index) || n.Is(source.Prefix, "*"):
		return pointerOf(n), false
	}
	return nil, false
}

// loads reports whether an access of the function is located at a member.
func (r *Reporter) loads(fn *Function, member spot) bool {
	line, column := member.text.Position(member.node.Anchor)
	return len(r.accessesByPosition(fn)[Position{member.file, line, column}]) > 0
}

// typeContracts returns what the type of a pointer says, if it is a parameter.
func (r *Reporter) typeContracts(fn *Function, pointer *source.Node) []contract.Contract {
	if !namesParameter(pointer) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(r.program.Contracts(string(fn.Symbol))), func(c contract.Contract) bool {
		return c.Kind != contract.Param || c.Name != pointer.Name || c.Form != contract.Single && c.Form != contract.Terminated
	})
}

func namesParameter(n *source.Node) bool {
	if !n.Is(source.Ident) {
		return false
	}
	declared := n.Lookup(n.Name)
	return declared != nil && declared.IsParameter()
}

func (relied reliance) claims() (claims []contract.Claim) {
	for _, c := range relied.contracts {
		claims = append(claims, c.Claim)
	}
	return claims
}

// words names the contracts, each with what sourceOf says of it unless that is nil.
func (relied reliance) words(sourceOf func(*contract.Contract) phrase) phrase {
	const mostContracts = 4
	if len(relied.contracts) == 0 {
		return relied.otherwise
	}
	var parts []phrase
	for _, c := range relied.contracts[:min(len(relied.contracts), mostContracts)] {
		part := taken(c.Claim)
		if sourceOf != nil {
			part = join([]phrase{part, sourceOf(&c)}, ", ")
		}
		parts = append(parts, part)
	}
	if more := len(relied.contracts) - len(parts); more > 0 {
		parts = append(parts, say("and %s more", more))
	}
	return join(parts, "; ")
}

// sourceOf words where a contract comes from, with a link to its evidence.
func (v viewer) sourceOf(c *contract.Contract) phrase {
	var words string
	switch c.Source {
	case contract.Configuration:
		words = "by the configuration"
	case contract.Declaration:
		words = "by its declaration"
	case contract.Allocation:
		words = "going by the allocation"
	case contract.Stores:
		words = "going by its stores, such as the one"
	case contract.Callers:
		words = "going by the call"
	case contract.Guards:
		words = "going by the guard of its use"
	case contract.Convention:
		words = "going by their names and the use"
	default:
		if c.Form != contract.Terminated {
			return say("going by its type")
		}
		words = "since it is read as one"
	}
	if at := v.evidenceOf(c); at.found() {
		return say("%s on %s", words, v.link(at))
	}
	return say("%s", words)
}

// evidenceOf returns where a contract is stated, or what it is inferred from. That may be nowhere.
func (r *Reporter) evidenceOf(c *contract.Contract) spot {
	if c.Stated {
		return r.token(Position(c.Written))
	}
	return r.token(r.program.Position(c.Evidence.Func, c.Evidence.At))
}
