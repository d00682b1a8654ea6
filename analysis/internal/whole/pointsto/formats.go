package pointsto

import (
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
)

// format adds what a call of the printf or scanf family does through its operands.
func (c libraryCall) format() {
	f := c.Format
	if f.Arg >= len(c.site.Args) {
		return
	}
	parse := libc.ParsePrintf
	if f.Scan {
		parse = libc.ParseScanf
	}
	text := c.site.Args[f.Arg]
	directives, err := parse(text.Text)
	known := text.Known && err == nil && !c.Wide
	switch {
	case f.List && (!known || f.Scan || hasVerb(directives, 'n', 'p')):
		// A va_list points to the arguments.
		c.anyDirective(c.contents(c.contents(c.arg(f.Arg+1), unsized), unsized))
	case f.List:
	case !known:
		for i := f.Arg + 1; i < len(c.site.Args); i++ {
			if c.site.Args[i].Type.Kind == ir.Ptr {
				c.anyDirective(c.arg(i))
			}
		}
	default:
		c.directives(directives, f.Arg+1)
	}
}

func hasVerb(directives []libc.Directive, a, b byte) bool {
	for _, d := range directives {
		if d.Verb == a || d.Verb == b {
			return true
		}
	}
	return false
}

func (c libraryCall) anyDirective(operand int32) {
	if c.Format.Scan {
		c.scramble(operand, forgedNode, unsized)
		return
	}
	c.edge(operand, exposeSink)
	c.scramble(operand, noNode, pointerCell) // by a %n
}

func (c libraryCall) directives(directives []libc.Directive, next int) {
	scan := c.Format.Scan
	for _, d := range directives {
		if d.Verb == 0 || d.Suppress {
			continue
		}
		if d.Width == libc.FromArgument {
			next++
		}
		if d.Precision == libc.FromArgument {
			next++
		}
		if d.Verb == 'm' && !scan {
			continue
		}
		operand := c.arg(next)
		next++
		switch {
		case c.Format.Sized && d.IsText():
			c.scramble(operand, noNode, unsized)
			next++
		case d.Allocate:
			c.allocateInto(operand, false)
		case d.Verb == 'p' && scan:
			c.scramble(operand, forgedNode, pointerCell)
		case d.Verb == 'p':
			c.edge(operand, exposeSink)
		case scan && (d.Verb == 's' || d.Verb == '['):
			c.writeString(operand, unsized)
		case d.Verb == 'n' || scan:
			c.scramble(operand, noNode, scannedSize(d))
		}
	}
}

// scannedSize is the most that a directive stores on any target.
func scannedSize(d libc.Directive) int64 {
	switch {
	case d.Verb == 'c' && d.Length == "":
		return int64(max(d.Width, 1))
	case d.Verb == 's', d.Verb == '[', d.Verb == 'c', d.Verb == 'S', d.Verb == 'C':
		return unsized
	}
	switch d.Length {
	case "hh":
		return 1
	case "h":
		return 2
	case "":
		return 4
	case "L", "ll", "q":
		if strings.IndexByte("diouxXn", d.Verb) >= 0 {
			break
		}
		return 16
	}
	return 8
}
