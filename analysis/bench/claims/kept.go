package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"fencepost/analysis/internal/contract"
	"fencepost/analysis/internal/drive/program"
)

// This file reports how well the contracts were kept.

var formNames = [...]string{"denied", "single", "counted", "ended", "started", "terminated", "bounded", "limited"}

// spell says a contract much as the configuration would.
func spell(c contract.Claim) string {
	subject := c.Name
	switch c.Kind {
	case contract.Param:
		subject = c.Owner() + "(" + c.Name + ")"
	case contract.Result:
		subject = c.Owner() + "(return)"
	case contract.Member:
		subject = c.Owner() + "." + c.Name
	}
	return subject + ": " + [...]string{
		contract.Denied:     "none",
		contract.Single:     fmt.Sprintf("single of %d bytes", c.Unit),
		contract.Counted:    fmt.Sprintf("counted_by(%s) of %d bytes", c.Bound(), c.Unit),
		contract.Ended:      "ended_by(" + c.Bound() + ")",
		contract.Started:    "started_by(" + c.Bound() + ")",
		contract.Terminated: "string",
		contract.Bounded:    fmt.Sprintf("range(%d, %d)", c.Min, c.Max),
		contract.Limited:    "at_most(" + c.Bound() + ")",
	}[c.Form]
}

// fate is what became of a contract, at all its checks in all programs.
type fate struct {
	*program.Contract
	exercised bool
	breach    string // the first
}

// fates are by the words of their contracts, so that programs which share a file count its contracts once.
type fates map[string]*fate

func (all fates) of(c *program.Contract) *fate {
	key := spell(c.Claim) + " " + c.Of
	if all[key] == nil {
		all[key] = &fate{Contract: c}
	}
	return all[key]
}

// add takes in one check.
func (all fates) add(c *claim, r record, name string) {
	f := all.of(c.contract)
	if f.exercised = f.exercised || r.Checked; r.Failure != 0 && f.breach == "" {
		f.breach = fmt.Sprintf("%s: broken contract: %s [%s, from %s], but %s (in %s of %s)",
			c.place(), c, formNames[f.Form], f.Source, r.truth(c), c.function, name)
	}
}

// report lists the broken contracts, and counts the inferred ones by form and by source.
func (all fates) report(out io.Writer) error {
	type count struct{ listed, exercised, held int }
	counts := map[string]count{}
	for _, key := range slices.Sorted(maps.Keys(all)) {
		f := all[key]
		if f.breach != "" {
			fmt.Fprintln(out, f.breach)
		}
		rows := []string{"stated"}
		if f.Source > contract.Declaration {
			rows = []string{"inferred", formNames[f.Form], "from " + f.Source.String()}
		}
		if f.Fact {
			rows = append(rows, "proved")
		}
		for _, row := range rows {
			n := counts[row]
			if n.listed++; f.exercised {
				if n.exercised++; f.breach == "" {
					n.held++
				}
			}
			counts[row] = n
		}
	}
	rows := slices.Clone(formNames[contract.Single:])
	for source := contract.Declaration + 1; source <= contract.Type; source++ {
		rows = append(rows, "from "+source.String())
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "contracts\tlisted\texercised\theld\tshare\t")
	for _, row := range append(rows, strings.Fields("inferred stated proved")...) {
		n, share := counts[row], "-"
		if n.exercised > 0 {
			share = fmt.Sprintf("%.1f%%", 100*float64(n.held)/float64(n.exercised))
		}
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%s\t\n", row, n.listed, n.exercised, n.held, share)
	}
	return table.Flush()
}
