package unit

import (
	"context"
	"strings"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/source"
)

// Defined is a claim as the definition of its slot names it. It is zero if the unit has no such definition.
type Defined struct {
	contract.Position        // as from [Unit.Declaration]
	Owner             string // the function, the struct or the global; empty if C has no name for it
	Claim             string // in the words of the configuration; empty if it has none
}

// Define looks up many claims, and reads the declarations of each file only once.
func (u *Unit) Define(ctx context.Context, claims []contract.Claim) []Defined {
	byLine := map[*Text]map[int][]source.Declared{}
	all := make([]Defined, len(claims))
	for i, claim := range claims {
		o := u.origin(ctx, claim.Slot)
		if o == nil {
			continue
		}
		d := &all[i]
		d.File, d.Line, d.Owner = strings.Clone(o.Pos.File), o.Pos.Line, strings.Clone(o.Owner)
		if r, ok := o.Rule(claim); ok {
			d.Claim = r.Claim()
		}
		text := u.Text(o.Pos.File)
		if text == nil {
			continue
		}
		if byLine[text] == nil {
			byLine[text] = map[int][]source.Declared{}
			for _, declared := range text.Source().Declarations() {
				byLine[text][declared.Line] = append(byLine[text][declared.Line], declared)
			}
		}
		if declared := o.Declared(byLine[text][o.Pos.Line]); declared != nil {
			d.Position = contract.Position{File: text.Path, Line: declared.Line, Column: declared.Column}
		}
	}
	return all
}
