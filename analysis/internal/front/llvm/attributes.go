package llvm

import (
	"strings"

	"fencepost/analysis/internal/ir"
)

// attributes are what matters here of an attribute group.
type attributes struct {
	flags     ir.Flags
	pure      bool // it neither reads nor writes memory
	naked     bool // its body is assembly that returns by itself
	allocSize []int
}

func parseAttributes(text string) (a attributes) {
	text, _, _ = strings.Cut(text, `"`) // the quoted ones come last
	for word := range strings.FieldsSeq(text) {
		switch word {
		case "noreturn":
			a.flags |= ir.NoReturn
		case "returns_twice":
			a.flags |= ir.ReturnsTwice
		case "naked":
			a.naked = true
		case "readnone", "memory(none)":
			a.pure = true
		}
		if list, ok := strings.CutPrefix(word, "allocsize("); ok {
			for param := range strings.SplitSeq(list, ",") {
				n, _ := number(param, 0)
				a.allocSize = append(a.allocSize, n)
			}
		}
	}
	return a
}

// functionAttrs reads the attribute group that may follow a list of parameters or arguments.
func (p *parser) functionAttrs() attributes {
	for p.word() != "" {
		p.skipGroup()
	}
	if !p.accept('#') {
		return attributes{}
	}
	return p.m.attributes[int(p.count())]
}
