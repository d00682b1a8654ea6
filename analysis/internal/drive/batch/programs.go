package batch

import (
	"context"
	"fmt"

	"fencepost/analysis/internal/drive/program"
)

// Programs compiles what a check of the paths would, and returns the programs
// that it would analyse. A file that such a check lists as a failure is an error.
func (c *Checker) Programs(ctx context.Context, paths []string) ([]program.Group, error) {
	r := &run{Checker: c, Request: Request{Paths: paths}, scan: c.Project.Scan(), names: newNames(c.WorkDir)}
	r.findTargets()
	r.progress = newProgress(nil, len(r.targets))
	units, err := r.load(ctx)
	if err != nil {
		return nil, err
	}
	if failures, _ := r.failures(r.newScope()); len(failures) > 0 {
		return nil, fmt.Errorf("%s: %s", failures[0].File, failures[0].Message)
	}
	return c.Pipeline.Groups(r.files(units), ""), nil
}
