package main

import (
	"context"
	"fmt"
	"slices"

	"fencepost/analysis"
)

func (a app) doctor(ctx context.Context, args []string) (int, error) {
	var opts analysis.Options
	f := newFlags("doctor", "[options] [FILE] [-- compiler flags]")
	f.engineOptions(&opts)
	operands, compiler, err := a.parse(f, args, 0, 1)
	if err != nil {
		return exitTrouble, err
	}
	opts.Flags = compiler
	diagnoses := analysis.Doctor(ctx, opts, append(operands, "")[0])
	if err := ctx.Err(); err != nil {
		return exitTrouble, err
	}
	colours := paletteFor(a.stdout, "auto")
	fmt.Fprintln(a.stdout, "fencepost", analysis.Version())
	for _, d := range diagnoses {
		mark := colours.paint(green, "ok     ")
		if d.Failed {
			mark = colours.paint(red, "problem")
		}
		fmt.Fprintf(a.stdout, "%s %s: %s\n", mark, d.Topic, printable(d.Summary))
		for _, detail := range d.Details {
			fmt.Fprintf(a.stdout, "          %s\n", printable(detail))
		}
	}
	if slices.ContainsFunc(diagnoses, func(d analysis.Diagnosis) bool { return d.Failed }) {
		return exitTrouble, nil
	}
	return exitClean, nil
}
