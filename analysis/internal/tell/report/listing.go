package report

import (
	"cmp"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/front/config"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/tell/diag"
)

var slotKinds = map[contract.Kind]string{contract.Param: "parameter", contract.Result: "result", contract.Member: "member", contract.Global: "global"}

// Contract describes one for a list, but for its Claim and whether it is proved. The owner is the name of its function
// or struct, if that is known. If its declaration is nowhere, it stands at its evidence, and its Line is 0 without that.
func (r *Reporter) Contract(c *contract.Contract, declared Position, owner string) diag.Contract {
	listed := diag.Contract{
		Kind: slotKinds[c.Kind], Name: c.Name, Message: claimed(c.Claim, "must").String(), Source: c.Source.String(), Stated: c.Stated,
	}
	target := config.Target{Kind: c.Kind, Owner: c.Name}
	if c.Kind != contract.Global {
		listed.Owner = cmp.Or(owner, c.Owner())
		target.Owner, target.Name = listed.Owner, c.Name
	}
	if listed.Target = target.String(); c.Kind == contract.Member && owner == "" && c.Owner() == ir.Nameless {
		listed.Owner, listed.Target = "", c.Name
	}
	evidence := r.evidenceOf(c).point()
	if evidence.Line > 0 && (c.Source != contract.Type || c.Form != contract.Single) {
		listed.Evidence = &evidence
	}
	listed.Point = cmp.Or(r.name(declared, cmp.Or(c.Name, listed.Owner)).point(), evidence)
	return listed
}

// point returns where s starts, or zero if it is nowhere.
func (s spot) point() diag.Point {
	if !s.found() {
		return diag.Point{}
	}
	span := s.span()
	return diag.Point{File: s.file, Line: span.Line, Column: span.Column}
}
