package pointsto

import "fencepost/analysis/internal/ir"

// initialise puts the addresses in a global's initialiser into its cells.
func (s *solver) initialise(id int32, g *ir.Global) {
	row := g.Type
	for isArray(row) {
		row = row.Elem
	}
	// The rows of a large table are folded into one.
	var period dim
	if row != nil && len(g.Init) > maxPlaces/16 {
		period.step = row.Size
	}
	for _, c := range g.Init {
		if target := s.initialTarget(c, row); target != empty {
			s.add(s.cellToWrite(id, area{shape{off: c.Offset}.with(period), c.Size}), target)
		}
	}
}

func (s *solver) initialTarget(c ir.Cell, row *ir.CType) set {
	switch {
	case c.Target != "":
		start, step := s.startOf(s.objectOf(s.byName[c.Target])), Step{Kind: Move, Bytes: c.Int}
		if c.Unknown || c.Int > near || c.Int < -near {
			step = Step{Kind: Blur}
		}
		return s.stepped(start, intern(s.stepIndex, &s.steps, step))
	case c.Unknown && (row == nil || row.Kind != ir.COther):
		return s.startOf(forged)
	case c.Int != 0 && row != nil && row.Kind == ir.CPointer && isToken(c.Int):
		return s.startOf(tokens)
	case c.Int != 0 && row != nil && row.Kind == ir.CPointer:
		return s.startOf(foreign)
	}
	return empty
}
