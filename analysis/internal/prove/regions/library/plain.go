package library

import (
	"slices"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/prove/regions/lifetime"
	"fencepost/analysis/internal/prove/regions/values"
	"fencepost/analysis/internal/sym"
)

// IsPlain reports whether a call by a model does no more than read, release its arguments, and give a number or a new block.
func (lib *Models) IsPlain(v *ir.Value, symbol ir.Symbol, m *libc.Model) bool {
	r := m.Result
	return (r.Kind == libc.New && !r.OrArg || r.Kind == libc.Number && !r.Parses) &&
		m.Format == nil && m.Callback == nil && m.Vectors == nil && m.Hooks == "" && !m.Wide && !m.Assumes &&
		!slices.ContainsFunc(m.Buffers, func(b libc.Buffer) bool { return b.Write }) &&
		lib.writesOnlyArguments(m) && !lib.opensMemory(v, symbol, m)
}

// Foresee returns what a plain call gives and releases if it runs. It records nothing of that, since another function may run instead.
func (lib *Models) Foresee(v *ir.Value, symbol ir.Symbol, m *libc.Model) (result values.Value, releases []lifetime.Release) {
	c := lib.newCall(v, symbol, m)
	for _, i := range m.Frees {
		releases = append(releases, lifetime.Release{Instr: v, Callee: m.Name, Ptr: c.arg(i), Path: c.path(i), Always: m.Result.Kind != libc.New})
	}
	if v.Type.Kind != ir.Int && v.Type.Kind != ir.Ptr {
		return values.Value{E: sym.Invalid}, releases
	}
	return c.result(), releases
}
