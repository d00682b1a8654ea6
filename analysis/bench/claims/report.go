package main

import (
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"text/tabwriter"

	"fencepost/analysis/internal/contract"
)

// record is what became of a claim: struct record of runtime/runtime.c.
type record struct {
	Checked, Unknown   bool
	Failure            uint8
	_                  [5]byte
	Value, Bytes, Size int64
}

const recordSize = 32

// The failures.
const (
	wrongValue = 1 + iota
	outsideObject
	outsideMember
	wrongSubscript
	deadObject

	// Those of contracts.
	strayPointer
	tooShort
	negativeCount
	outOfOrder
	nullSibling
	unterminated
	beyondBounds
)

// truth says what a run showed in place of the claim.
func (r record) truth(c *claim) string {
	whole := "an object"
	if r.Failure == outsideMember {
		whole = "an array member"
	}
	switch r.Failure {
	case deadObject:
		return "its object was dead"
	case strayPointer:
		return fmt.Sprintf("it was at offset %d of %d bytes", r.Value, r.Size)
	case tooShort:
		return fmt.Sprintf("it had %d bytes of %d", r.Value, r.Bytes)
	case negativeCount:
		return fmt.Sprintf("the count was %d", r.Value)
	case outOfOrder:
		return fmt.Sprintf("the other pointer was %d bytes to the wrong side, or in another object", r.Value)
	case nullSibling:
		return "the other pointer was null"
	case unterminated:
		return fmt.Sprintf("its %d bytes had no terminator", r.Value)
	case beyondBounds:
		return fmt.Sprintf("it was %d, outside %d..%d", r.Value, r.Bytes, r.Size)
	}
	switch {
	case c.kind == unreachable:
		return "it ran"
	case r.Failure == wrongValue && c.signed:
		return fmt.Sprintf("it was %d", r.Value)
	case r.Failure == wrongValue:
		return fmt.Sprintf("it was %d", uint64(r.Value))
	case r.Failure == wrongSubscript:
		return fmt.Sprintf("it took element %d of %d", r.Value, r.Size)
	case c.kind == programRoom:
		return fmt.Sprintf("it had %d, in %s of %d", r.Value, whole, r.Size)
	}
	return fmt.Sprintf("it touched %d bytes at offset %d of %s of %d", uint64(r.Bytes), r.Value, whole, r.Size)
}

// tally counts claims. One is unchecked if it has no check, or if that never had a live object to check against.
type tally struct{ planted, exercised, unchecked, failed int }

func (t *tally) add(c *claim, r record) {
	if c.unplanted == "" {
		t.planted++
	}
	switch {
	case r.Checked:
		t.exercised++
	case c.unplanted != "" || r.Unknown:
		t.unchecked++
	}
	if r.Failure != 0 {
		t.failed++
	}
}

func (t *tally) row(table io.Writer, name string) {
	fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\t\n", name, t.planted, t.exercised, t.unchecked, t.failed)
}

// read returns the record of each claim.
func (p *built) read() ([]record, error) {
	data, err := os.ReadFile(p.records)
	if err != nil {
		return nil, err
	}
	records := make([]record, len(p.claims))
	if _, err := binary.Decode(data, binary.LittleEndian, records); err != nil {
		return nil, fmt.Errorf("%s: %w", p.records, err)
	}
	// That a function never runs is put to the test by any run of its program.
	ran := false
	for _, r := range records {
		ran = ran || r.Checked
	}
	for i, c := range p.claims {
		records[i].Checked = records[i].Checked || ran && c.kind == unreachable && c.at == 0
	}
	return records, nil
}

// report prints each failure and then the counts. With list, it also prints the claims that are unchecked.
func report(out io.Writer, programs []*built, list bool) (total tally, err error) {
	var byKind [kinds]tally
	var proved, conditional tally
	contracts := fates{}
	for _, p := range programs {
		records, err := p.read()
		if err != nil {
			return total, err
		}
		for i := range p.contracts {
			if c := &p.contracts[i]; c.Form != contract.Denied {
				contracts.of(c)
			}
		}
		before := total
		var overflows []*claim
		for i, c := range p.claims {
			r := records[i]
			say := func(outcome, why string) {
				fmt.Fprintf(out, "%s: %s %s: %s, but %s (in %s of %s)\n", c.place(), outcome, c.kind, c, why, c.function, p.name)
			}
			if c.kind == assumed {
				contracts.add(c, r, p.name)
			}
			switch {
			case c.kind < kinds:
				byKind[c.kind].add(c, r)
			case c.kind == assumed && c.contract.Fact:
				proved.add(c, r)
			case c.kind == byContract:
				if conditional.add(c, r); r.Failure != 0 {
					say("outside", r.truth(c))
				}
				continue
			case c.kind == noOverflow && r.Failure != 0:
				overflows = append(overflows, c)
				continue
			default:
				continue
			}
			total.add(c, r)
			switch {
			case r.Failure != 0:
				say("false", r.truth(c))
			case !list || r.Checked:
			case c.unplanted != "":
				say("unchecked", c.unplanted)
			case r.Unknown:
				say("unchecked", "its object is unknown or dead")
			}
		}
		if total.failed > before.failed {
			for _, c := range overflows {
				fmt.Fprintf(out, "%s: note: signed overflow occurred here, which may be the cause (in %s of %s)\n", c.place(), c.function, p.name)
			}
		}
		if total.exercised == before.exercised {
			fmt.Fprintf(out, "no claim of the program %s was exercised\n", p.name)
		}
	}
	if err := contracts.report(out); err != nil {
		return total, err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "claims\tplanted\texercised\tunchecked\tfailed\t")
	for k := range kinds {
		byKind[k].row(table, k.String())
	}
	proved.row(table, assumed.String())
	total.row(table, "total")
	conditional.row(table, byContract.String())
	return total, table.Flush()
}
