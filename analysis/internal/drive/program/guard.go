package program

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"

	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/ir"
)

// contain turns a panic of f into an error.
func (p Pipeline) contain(what string, f func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error in %s: %v", what, cause)
			if p.Debug {
				err = fmt.Errorf("%w\n%s", err, debug.Stack())
			}
		}
	}()
	f()
	return nil
}

// withBody lowers a function and calls use. A fault in either costs only that
// function: use then does not finish, and there is no error unless p.Debug is set.
func (p Pipeline) withBody(ctx context.Context, u *unit.Unit, i int, keep bool, use func(*ir.Func)) error {
	var lowerErr error
	panicErr := p.contain(u.Funcs[i].Name, func() {
		var fn *ir.Func
		if fn, lowerErr = u.Lower(ctx, i, keep); lowerErr == nil && p.Debug {
			if lowerErr = ir.Verify(fn); fn.Unknown > 0 {
				lowerErr = fmt.Errorf("%s has %d instructions that the reader does not know", fn.Decl.Name, fn.Unknown)
			}
		}
		if lowerErr == nil {
			use(fn)
		}
	})
	if _, unavailable := errors.AsType[unit.UnavailableError](lowerErr); unavailable || p.Debug {
		return errors.Join(lowerErr, panicErr)
	}
	return nil
}
