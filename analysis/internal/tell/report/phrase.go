package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/evidence"
	"fencepost/analysis/internal/tell/diag"
)

// phrase is a part of a sentence, for a hover or, flattened, for a message.
type phrase []diag.Text

// say fills each %s of format with the next argument: a phrase, or anything else as plain text.
func say(format string, args ...any) phrase {
	var p phrase
	for i, piece := range strings.Split(format, "%s") {
		if i > 0 {
			if part, ok := args[i-1].(phrase); ok {
				p = p.then(part...)
			} else {
				p = p.then(diag.Text{Text: fmt.Sprint(args[i-1])})
			}
		}
		p = p.then(diag.Text{Text: piece})
	}
	return p
}

// then appends runs, and joins neighbours that are plain.
func (p phrase) then(runs ...diag.Text) phrase {
	plain := func(t diag.Text) bool { return !t.Code && t.File == "" }
	for _, run := range runs {
		switch last := len(p) - 1; {
		case run.Text == "":
		case last >= 0 && plain(p[last]) && plain(run):
			p[last].Text += run.Text
		default:
			p = append(p, run)
		}
	}
	return p
}

func join(parts []phrase, separator string) (joined phrase) {
	for _, part := range parts {
		if len(joined) > 0 && len(part) > 0 {
			joined = joined.then(diag.Text{Text: separator})
		}
		joined = joined.then(part...)
	}
	return joined
}

// listed joins parts as a sentence does: "a, b and c".
func listed(parts []phrase) phrase {
	last := len(parts) - 1
	return join([]phrase{join(parts[:last], ", "), parts[last]}, " and ")
}

func (p phrase) String() string { return diag.Quoted(p) }

// longestCode is the most characters of source that a sentence quotes.
const longestCode = 60

// code quotes C source, shortened in the middle if it is long.
func code(text string) phrase {
	if runes := []rune(text); len(runes) > longestCode {
		text = string(runes[:longestCode*2/3]) + "…" + string(runes[len(runes)-longestCode/3:])
	}
	return phrase{{Text: strings.ToValidUTF8(text, "\uFFFD"), Code: true}}
}

func isNumber(text string) bool {
	_, err := strconv.ParseUint(strings.TrimPrefix(text, "-"), 10, 64)
	return err == nil
}

// quantity is a number, or else a C expression.
func quantity(text string) phrase {
	if isNumber(text) {
		return phrase{{Text: text}}
	}
	return code(text)
}

// interval words the values from low to high, either of which may be unknown.
func interval(low, high string) phrase {
	switch {
	case low == "" && high == "":
		return nil
	case low == high:
		return quantity(low)
	case high == "":
		return say("%s or more", quantity(low))
	case low == "":
		return say("at most %s", quantity(high))
	}
	return say("%s … %s", quantity(low), quantity(high))
}

// nouns are the types that take a plural.
var nouns = strings.Fields("byte char short int long float double bool")

// counted words a number of elements: "200 chars", "'n' pointers", "1 struct node", "2 size_t elements".
func counted(count, element string) phrase {
	element = strings.TrimPrefix(strings.TrimPrefix(element, "const "), "volatile ")
	switch last := element[strings.LastIndexByte(element, ' ')+1:]; {
	case element == "":
		element = "element"
	case strings.HasSuffix(element, "]"):
		element = "row"
	case strings.Contains(element, "*"):
		element = "pointer"
	case !slices.Contains(nouns, last) && count != "1":
		element += " element"
	}
	if count != "1" {
		element += "s"
	}
	return say("%s %s", quantity(count), element)
}

func byteCount(count string) phrase { return counted(count, "byte") }

// extent words a size in elements if it can, else in bytes; nil if it is unknown.
func extent(count, element, bytes string) phrase {
	switch {
	case len(cmp.Or(count, bytes)) > longestCode:
	case count != "" && (element != "" || bytes == ""):
		return counted(count, element)
	case bytes != "":
		return byteCount(bytes)
	}
	return nil
}

func objectName(o evidence.Object) phrase {
	switch {
	case o.Storage == evidence.Literal:
		return say("a string literal")
	case o.Name != "":
		return code(o.Name)
	case o.Storage == evidence.Heap:
		return say("the allocated block")
	}
	return say("its object")
}

// sized words an object with its size, and with more about it in the same parentheses.
func sized(o evidence.Object, more ...phrase) phrase {
	details := join(append([]phrase{extent(o.Count, o.Elem, o.Bytes)}, more...), ", ")
	if details == nil {
		return objectName(o)
	}
	return say("%s (%s)", objectName(o), details)
}

func noun(write bool) string {
	if write {
		return "write"
	}
	return "read"
}

// plain returns the phrase without any marks.
func (p phrase) plain() string {
	var b strings.Builder
	for _, run := range p {
		b.WriteString(run.Text)
	}
	return b.String()
}
