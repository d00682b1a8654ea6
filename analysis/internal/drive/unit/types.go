package unit

import (
	"context"

	"fencepost/analysis/internal/front/llvm"
)

// Assignable is [llvm.Module.Assignable]. It reports false if the IR cannot be had.
func (u *Unit) Assignable(ctx context.Context, name string) ([]llvm.Field, bool) {
	b, err := u.body(ctx)
	if err != nil {
		return nil, false
	}
	fields, ok := b.module.Assignable(name)
	if !ok && b.patch != nil {
		return b.patch.base.shelf.resident.module.Assignable(name)
	}
	return fields, ok
}
