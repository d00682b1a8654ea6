package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"fencepost/analysis"
	"fencepost/internal/autofix"
	"fencepost/internal/baseline"
	"fencepost/internal/sarif"
	"fencepost/internal/textfile"
)

// outcome is what a check has to print.
type outcome struct {
	report   *analysis.Report
	sources  textfile.Sources
	accepted int             // findings left out because of the baseline
	fixes    *autofix.Result // with --fix or --diff
}

func (a app) check(ctx context.Context, args []string) (int, error) {
	call, err := a.parseCheck(args)
	if err != nil {
		return exitTrouble, err
	}
	fresh := func(all []analysis.Finding, _ textfile.Sources) []analysis.Finding { return all }
	if call.baseline != "" {
		accepted, err := baseline.Load(call.baseline)
		if err != nil {
			return exitTrouble, err
		}
		fresh, call.request.Callers = accepted.Filter, true
	}
	out, err := a.analyse(ctx, call, fresh)
	if err != nil {
		return exitTrouble, err
	}
	if call.writeBaseline != "" {
		if err := baseline.Write(call.writeBaseline, out.report, out.sources); err != nil {
			return exitTrouble, err
		}
		fresh = func([]analysis.Finding, textfile.Sources) []analysis.Finding { return []analysis.Finding{} }
	}
	var writeErr error
	if call.fix {
		if writeErr = out.fixes.Write(); writeErr == nil {
			out.report, out.sources = out.fixes.Report, out.fixes.Sources
		} else {
			call.fix = false
		}
	}
	all := out.report.Findings
	out.report.Findings = fresh(all, out.sources)
	out.accepted = len(all) - len(out.report.Findings)

	switch err := errors.Join(writeErr, a.print(call, out)); {
	case err != nil || len(out.report.Errors) > 0:
		return exitTrouble, err
	case slices.ContainsFunc(out.report.Findings, func(f analysis.Finding) bool { return f.Severity != analysis.Hint }):
		return exitFindings, nil
	}
	return exitClean, nil
}

func (a app) analyse(ctx context.Context, call *checkCall, fresh autofix.Select) (*outcome, error) {
	engine, err := analysis.New(call.opts)
	if err != nil {
		return nil, err
	}
	defer engine.Close()
	progress := newProgress(a.stderr)
	defer progress.clear()
	check := func(overlay map[string][]byte) (*analysis.Report, error) {
		request := call.request
		request.Progress, request.Overlay = progress.show, overlay
		return engine.Check(ctx, request)
	}
	out := &outcome{sources: textfile.Sources{}}
	if out.report, err = check(nil); err == nil && (call.fix || call.diff) {
		out.fixes, err = autofix.Plan(out.report, fresh, check)
	}
	return out, err
}

func (a app) print(call *checkCall, out *outcome) error {
	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	shortenErrors(out.report)
	w := bufio.NewWriter(a.stdout)
	text := &printer{w: w, palette: paletteFor(a.stdout, call.colour), sources: out.sources}
	switch {
	case call.format == "json":
		err = writeJSON(w, out.report)
	case call.format == "sarif":
		err = sarif.Write(w, out.report, dir, out.sources)
	case call.diff:
		text.diff(out.fixes.Diff(dir))
	default:
		text.report(out.report)
	}
	if err == nil {
		err = w.Flush()
	}
	a.printTrouble(call, out)
	if call.diff {
		fmt.Fprintln(a.stderr, summary(call, out))
	} else if call.format == "text" && err == nil {
		_, err = fmt.Fprintln(a.stdout, summary(call, out))
	}
	return err
}

func shortenErrors(r *analysis.Report) {
	for i, e := range r.Errors {
		r.Errors[i].Message = shortPaths(e.Message)
	}
}

func writeJSON(w io.Writer, v any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(v)
}

// printTrouble tells of the files that were not analysed and the fixes that were not made.
func (a app) printTrouble(call *checkCall, out *outcome) {
	colours := paletteFor(a.stderr, call.colour)
	for _, e := range out.report.Errors {
		fmt.Fprintf(a.stderr, "%s %s %s\n", colours.paint(bold, printable(e.File)+":"), colours.paint(red, "error:"), printableLines(e.Message))
	}
	for _, e := range out.report.Withheld {
		fmt.Fprintf(a.stderr, "%s note: %s\n", colours.paint(bold, printable(e.File)+":"), printable(e.Message))
	}
	if out.fixes != nil {
		for _, r := range out.fixes.Rejected {
			fmt.Fprintln(a.stderr, printable(fmt.Sprintf("%s: in '%s', the fix \"%s\" was left out: %s", r.File, r.Function, r.Title, shortPaths(r.Reason))))
		}
	}
}
