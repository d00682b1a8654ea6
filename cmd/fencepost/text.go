package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"fencepost/analysis"
	"fencepost/internal/textfile"
)

// printer writes findings for people.
type printer struct {
	w io.Writer
	palette
	sources textfile.Sources
}

var severityColours = map[analysis.Severity]colour{analysis.Error: red, analysis.Warning: magenta, analysis.Hint: cyan}

func (p *printer) report(r *analysis.Report) {
	for _, f := range r.Findings {
		p.heading(f.File, f.Span, severityColours[f.Severity], string(f.Severity), p.paint(bold, printable(f.Message))+" ["+f.Code+"]")
		p.excerpt(f.File, f.Span)
		for _, note := range f.Related {
			p.heading(note.File, note.Span, cyan, "note", printable(note.Message))
		}
		if len(f.Fixes) > 0 && f.Fixes[0].Preferred {
			fmt.Fprintf(p.w, "  %s %s\n", p.paint(green, "fix:"), printable(f.Fixes[0].Title))
		}
	}
	for _, access := range r.Accesses {
		verdict := access.Verdict
		if access.Contract {
			verdict += " (by contract)"
		} else if access.Reason != "" {
			verdict += " (" + printable(access.Reason) + ")"
		}
		p.heading(access.File, analysis.Span{Line: access.Line, Column: access.Column}, cyan, access.Kind, verdict)
	}
}

func (p *printer) heading(file string, at analysis.Span, c colour, label, text string) {
	fmt.Fprintln(p.w, p.paint(bold, place(file, at.Line, at.Column)+":"), p.paint(c, label+":"), text)
}

func place(file string, line, column int) string {
	return fmt.Sprintf("%s:%d:%d", printable(file), line, column)
}

// excerpt shows the first line of a span, with the span underlined.
func (p *printer) excerpt(file string, span analysis.Span) {
	line := p.sources.Get(file).Line(span.Line)
	if len(line) == 0 {
		return
	}
	start, end := max(0, min(span.Column-1, len(line))), len(line)
	if span.EndLine <= span.Line {
		end = max(start, min(span.EndColumn-1, len(line)))
	}
	before := printable(string(keepEnd(bytes.TrimPrefix(line[:start], []byte("\uFEFF")))))
	marked, after := printable(string(keepStart(line[start:end]))), printable(string(keepStart(line[end:])))
	underline := "^" + strings.Repeat("~", max(0, len(blank(marked))-1))
	number := fmt.Sprintf("%5d", span.Line)
	fmt.Fprintf(p.w, "%s | %s%s%s\n", number, before, marked, after)
	fmt.Fprintf(p.w, "%s | %s%s\n", blank(number), blank(before), p.paint(green, underline))
}

// longestPart bounds each part of an excerpt: generated code has lines of megabytes.
const longestPart = 160

func keepStart(text []byte) []byte {
	if len(text) <= longestPart {
		return text
	}
	return append(text[:runeStart(text, longestPart):runeStart(text, longestPart)], "..."...)
}

func keepEnd(text []byte) []byte {
	if len(text) <= longestPart {
		return text
	}
	return append([]byte("..."), text[runeStart(text, len(text)-longestPart):]...)
}

func runeStart(text []byte, i int) int {
	for i > 0 && !utf8.RuneStart(text[i]) {
		i--
	}
	return i
}

// diff prints a patch: byte for byte, unless it is to be coloured.
func (p *printer) diff(patch string) {
	if !p.on {
		fmt.Fprint(p.w, patch)
		return
	}
	for line := range strings.Lines(patch) {
		line = printable(strings.TrimRight(line, "\r\n"))
		if c, ok := map[string]colour{"+": green, "-": red, "@": cyan}[line[:min(1, len(line))]]; ok {
			line = p.paint(c, line)
		}
		fmt.Fprintln(p.w, line)
	}
}

// summary is the last line of a check.
func summary(call *checkCall, out *outcome) string {
	count := map[analysis.Severity]int{}
	for _, f := range out.report.Findings {
		count[f.Severity]++
	}
	stats := out.report.Stats
	s := fmt.Sprintf("%s, %s", counted(count[analysis.Error], "error"), counted(count[analysis.Warning], "warning"))
	if n := count[analysis.Hint]; n > 0 {
		s += ", " + counted(n, "hint")
	}
	parts := []string{s + " in " + counted(stats.Files, "file")}
	if stats.Accesses > 0 {
		parts = append(parts, shares(stats))
	}
	if call.writeBaseline != "" {
		parts = append(parts, counted(out.accepted, "finding")+" recorded in "+printable(call.writeBaseline))
	} else if out.accepted > 0 {
		parts = append(parts, counted(out.accepted, "finding")+" in the baseline")
	}
	if call.fix {
		parts = append(parts, counted(out.fixes.Applied, "fix")+" applied")
	} else if call.diff {
		parts = append(parts, counted(out.fixes.Applied, "fix")+" to apply with --fix")
	}
	if stats.OverBudget > 0 {
		parts = append(parts, counted(stats.OverBudget, "function")+" too complex to analyse")
	}
	if n := len(out.report.Errors); n > 0 {
		parts = append(parts, counted(n, "file")+" could not be analysed")
	}
	return strings.Join(parts, "; ")
}

// shares divides the accesses by what is known of them.
func shares(stats analysis.Stats) string {
	// Rounded down, so that 100% means all.
	s := fmt.Sprintf("%d of %s proved safe (%d%%)", stats.Safe, counted(stats.Accesses, "access"), 100*stats.Safe/stats.Accesses)
	if stats.Unreachable > 0 {
		s += fmt.Sprintf(", %d unreachable", stats.Unreachable)
	}
	return fmt.Sprintf("%s, %d by contract, %d open", s, stats.ByContract, stats.Open)
}

func counted(n int, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "s") || strings.HasSuffix(noun, "x"):
		noun += "es"
	default:
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// shortPaths names the files in a message from the working folder, as findings do.
func shortPaths(message string) string {
	dir, err := os.Getwd()
	if err != nil || filepath.Dir(dir) == dir {
		return message
	}
	return strings.ReplaceAll(" "+message, " "+dir+string(filepath.Separator), " ")[1:]
}
