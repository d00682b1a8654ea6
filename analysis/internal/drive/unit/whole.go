package unit

import (
	"bytes"
	"compress/flate"
	"context"
	"fmt"
	"io"
	"slices"

	"fencepost/analysis/internal/front/llvm"
)

// WholeIR returns all the text that clang wrote for the unit, and the module of
// that, whose functions are those of Funcs. A unit does not keep the text, so
// this compiles again, and fails unless each function comes out as it was analysed.
func (u *Unit) WholeIR(ctx context.Context) (string, *llvm.Module, error) {
	b, err := u.body(ctx)
	if err != nil {
		return "", nil, err
	}
	overlay := Overlay{}
	for _, text := range u.Texts {
		if content, altered := forClang(text); altered {
			overlay[text.Path] = content
		}
	}
	out, err := u.loader.compile(ctx, u.Job.Command, overlay, true)
	if err != nil {
		return "", nil, err
	}
	if !slices.EqualFunc(out.module.Funcs, b.module.Funcs, func(f, g *llvm.Func) bool { return f.Text() == g.Text() }) {
		return "", nil, fmt.Errorf("%s now compiles to other code than was analysed", u.Path())
	}
	text, err := io.ReadAll(flate.NewReader(bytes.NewReader(out.packed)))
	return string(text), out.module, err
}
