package main

import (
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis"
	"fencepost/internal/textfile"
)

// A position copied from a finding ends in a colon.
var positionSyntax = regexp.MustCompile(`^(.+?):([1-9]\d{0,8})(?::([1-9]\d{0,8}))?:?$`)

// position is the operand FILE:LINE[:COLUMN].
type position struct {
	text, file   string
	line, column int // the column is 0 for the whole line
}

// parsePosition reads the command line of a command that takes a position.
func (a app) parsePosition(command string, args []string) (opts analysis.Options, at position, err error) {
	f := newFlags(command, "[options] FILE:LINE[:COLUMN] [-- compiler flags]")
	f.engineOptions(&opts)
	operands, compiler, err := a.parse(f, args, 1, 1)
	if err != nil {
		return opts, at, err
	}
	opts.Flags = compiler
	m := positionSyntax.FindStringSubmatch(operands[0])
	if m == nil {
		return opts, at, fmt.Errorf("expected FILE:LINE or FILE:LINE:COLUMN, counted from 1, not %q", operands[0])
	}
	at.text, at.file = strings.TrimSuffix(operands[0], ":"), m[1]
	at.line, _ = strconv.Atoi(m[2])
	at.column, _ = strconv.Atoi(m[3])
	return opts, at, nil
}

func (a app) explain(ctx context.Context, args []string) (int, error) {
	opts, at, err := a.parsePosition("explain", args)
	if err != nil {
		return exitTrouble, err
	}
	file, line, column := at.file, at.line, at.column
	snapshot, err := analyseOne(ctx, opts, file)
	if err != nil {
		return exitTrouble, err
	}
	lines := textfile.NewLines(snapshot.Text)
	if line > lines.Count() {
		return exitTrouble, fmt.Errorf("%s has no line %d", file, line)
	}
	first, last := column, column
	if column == 0 {
		first, last = 1, len(lines.Line(line))
	}
	hovers := distinctHovers(snapshot.Hover, line, first, last)
	if len(hovers) == 0 {
		fmt.Fprintf(a.stdout, "%s: there is no pointer, array, index, length or access to explain here\n", printable(at.text))
	}
	p := &printer{w: a.stdout, palette: paletteFor(a.stdout, "auto"), sources: textfile.Sources{file: lines}}
	for i, h := range hovers {
		if i > 0 {
			fmt.Fprintln(p.w)
		}
		p.hover(file, h)
	}
	return exitClean, nil
}

func analyseOne(ctx context.Context, opts analysis.Options, file string) (*analysis.Snapshot, error) {
	path, err := filepath.Abs(file)
	if err != nil {
		return nil, err
	}
	engine, err := analysis.New(opts)
	if err != nil {
		return nil, err
	}
	defer engine.Close()
	return engine.Analyze(ctx, path, nil)
}

// distinctHovers returns the hovers at a range of columns, but for those that add nothing.
func distinctHovers(at func(line, column int) *analysis.Hover, line, first, last int) []*analysis.Hover {
	var hovers []*analysis.Hover
	said := map[string]bool{}
	for column := first; column <= last; column++ {
		h := at(line, column)
		if h == nil || !slices.ContainsFunc(h.Lines(), func(text string) bool { return !said[text] }) {
			continue
		}
		for _, text := range h.Lines() {
			said[text] = true
		}
		hovers = append(hovers, h)
	}
	return hovers
}

func (p *printer) hover(file string, h *analysis.Hover) {
	fmt.Fprintln(p.w, p.paint(bold, place(file, h.Line, h.Column)+":"))
	p.excerpt(file, h.Span)
	for _, text := range h.Lines() {
		fmt.Fprintln(p.w, printable(text))
	}
}
