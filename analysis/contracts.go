package analysis

import (
	"context"

	"fencepost/analysis/internal/drive/program"
)

// Editor is what a change of the configuration must know of an editing session.
type Editor = program.Editor

// ChangesAt returns the changes that state the inferred contracts of the parameter, member or global
// at a position, and then those that deny them. It may run clang.
func (s *Snapshot) ChangesAt(ctx context.Context, line, column int, editor Editor) []Change {
	return s.explorer.ChangesAt(ctx, line, column, editor)
}

// ChangesFor returns the same for the inferred contracts that one of the findings rests on.
func (s *Snapshot) ChangesFor(ctx context.Context, f Finding, editor Editor) []Change {
	return s.explorer.ChangesFor(ctx, f, editor)
}
