package main

import (
	"bufio"
	"context"
	"fmt"
	"math"
	"slices"

	"fencepost/analysis"
)

// typeSource marks the contracts that say no more than a pointer's type and its use as a string.
const typeSource = "type"

// contractList is the JSON output of `fencepost contracts`.
type contractList struct {
	Version   int                  `json:"version"`
	Contracts []analysis.Contract  `json:"contracts"`
	Errors    []analysis.FileError `json:"errors"`
	Withheld  []analysis.FileError `json:"withheld,omitempty"`
	Stats     analysis.Stats       `json:"stats"`
}

func (a app) contracts(ctx context.Context, args []string) (int, error) {
	call := &checkCall{request: analysis.Request{Contracts: true}}
	f := newFlags("contracts", "[options] PATH... [-- compiler flags]")
	f.StringVar(&call.format, "format", "text", "print in `FORMAT`: text or json")
	brief := f.Bool("brief", false, "leave out the contracts that follow from a pointer's type")
	call.declareShared(f)
	var err error
	if call.request.Paths, call.opts.Flags, err = a.parse(f, args, 1, math.MaxInt); err != nil {
		return exitTrouble, err
	}
	if call.format != "text" && call.format != "json" {
		return exitTrouble, fmt.Errorf("--format must be text or json, not %q", call.format)
	}
	if err := call.validate(); err != nil {
		return exitTrouble, err
	}
	out, err := a.analyse(ctx, call, nil)
	if err != nil {
		return exitTrouble, err
	}
	if err := a.printContracts(call, out, *brief); err != nil || len(out.report.Errors) > 0 {
		return exitTrouble, err
	}
	return exitClean, nil
}

func (a app) printContracts(call *checkCall, out *outcome, brief bool) error {
	r := out.report
	shortenErrors(r)
	listed := append([]analysis.Contract{}, r.Contracts...)
	if brief {
		listed = slices.DeleteFunc(listed, func(c analysis.Contract) bool { return c.Source == typeSource })
	}
	w := bufio.NewWriter(a.stdout)
	if call.format == "json" {
		if err := writeJSON(w, contractList{r.Version, listed, r.Errors, r.Withheld, r.Stats}); err != nil {
			return err
		}
	} else {
		p := &printer{w: w, palette: paletteFor(a.stdout, call.colour)}
		for _, c := range listed {
			p.contract(c)
		}
	}
	err := w.Flush()
	a.printTrouble(call, out)
	if call.format == "text" && err == nil {
		_, err = fmt.Fprintln(a.stdout, contractSummary(r, brief))
	}
	return err
}

// contract prints one line, so that grep can choose among them.
func (p *printer) contract(c analysis.Contract) {
	grounds, status, statusColour := c.Source, "not proved", magenta
	if c.Evidence != nil {
		grounds += " at " + place(c.Evidence.File, c.Evidence.Line, c.Evidence.Column)
	}
	if c.Proved {
		status, statusColour = "proved", green
	}
	at, target, message := place(c.File, c.Line, c.Column), printable(c.Target)+":", printable(c.Message)
	if c.Source == typeSource {
		fmt.Fprintln(p.w, p.paint(faint, fmt.Sprintf("%s: %s %s [%s; %s]", at, target, message, grounds, status)))
		return
	}
	fmt.Fprintf(p.w, "%s %s %s [%s; %s]\n", p.paint(bold, at+":"), p.paint(cyan, target), p.paint(bold, message), grounds, p.paint(statusColour, status))
}

// contractSummary is the last line of the list. It counts those that were left out too.
func contractSummary(r *analysis.Report, brief bool) string {
	var stated, ofTypes, proved int
	for _, c := range r.Contracts {
		if c.Stated {
			stated++
		} else if c.Source == typeSource {
			ofTypes++
		}
		if c.Proved {
			proved++
		}
	}
	s := fmt.Sprintf("%s in %s", counted(len(r.Contracts), "contract"), counted(r.Stats.Files, "file"))
	if len(r.Contracts) > 0 {
		s += fmt.Sprintf(", %d proved; %d stated, %d inferred, %d from types", proved, stated, len(r.Contracts)-stated-ofTypes, ofTypes)
	}
	if ofTypes > 0 && brief {
		s += " (not shown)"
	} else if ofTypes > 0 {
		s += " (--brief leaves those out)"
	}
	if n := len(r.Errors); n > 0 {
		s += "; " + counted(n, "file") + " could not be analysed"
	}
	return s
}
