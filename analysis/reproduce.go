package analysis

import (
	"context"

	"fencepost/analysis/internal/run/reproduce"
)

// Reproducer is a C program that fails at a finding under the sanitizers.
type Reproducer = reproduce.Reproducer

// Place is a line of a file.
type Place = reproduce.Place

// The reasons why a finding has no reproducer. An error of [Snapshot.Reproduce] may wrap one.
var (
	ErrNoRun      = reproduce.ErrNoRun
	ErrLaterStart = reproduce.ErrLaterStart
	ErrForeign    = reproduce.ErrForeign
	ErrInObject   = reproduce.ErrInObject
	ErrOnlyWraps  = reproduce.ErrOnlyWraps
	ErrContract   = reproduce.ErrContract
	ErrNotC       = reproduce.ErrNotC
)

// Reproduce writes the reproducer of one of the snapshot's findings. It runs none of the user's code.
func (s *Snapshot) Reproduce(ctx context.Context, f Finding) (*Reproducer, error) {
	return s.explorer.Reproduce(ctx, f)
}
