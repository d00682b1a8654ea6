package difftest

import (
	"regexp"
	"strings"
)

type definitionKind int

const (
	variable definitionKind = iota
	body
	prototype
	structure
)

// definition is the lines of a program from start up to end, which make one thing at file scope.
type definition struct {
	kind       definitionKind
	name       string
	start, end int
}

var outerName = regexp.MustCompile(`\b(?:[fg]\d+|entry)@`)

func definitions(lines []string) (all []definition) {
	for start := 0; start < len(lines); {
		line := lines[start]
		d := definition{name: outerName.FindString(line), start: start, end: start + len(blockAt(lines, start))}
		switch {
		case strings.Contains(line, "ENTER()"):
			d.kind = body
		case d.name == "":
			d.kind = structure
		case d.name[0] == 'f':
			d.kind = prototype
		}
		all, start = append(all, d), d.end
	}
	return all
}

// declaration returns what another file needs to use a function or a variable, given its first line as plain C.
func (d definition) declaration(line string) string {
	end := " = "
	if d.kind == body {
		end = " {"
	}
	head, _, _ := strings.Cut(strings.TrimPrefix(line, "static "), end)
	head, _, _ = strings.Cut(head, ";")
	return "extern " + head + ";"
}
