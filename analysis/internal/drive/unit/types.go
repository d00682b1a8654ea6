package unit

import (
	"context"

	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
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

// IsThreadLocal is [llvm.Module.IsThreadLocal]. It reports false if the IR cannot be had.
func (u *Unit) IsThreadLocal(ctx context.Context, g ir.Symbol) bool {
	b, err := u.body(ctx)
	return err == nil && (b.module.IsThreadLocal(g) || b.patch != nil && b.patch.base.shelf.resident.module.IsThreadLocal(g))
}
