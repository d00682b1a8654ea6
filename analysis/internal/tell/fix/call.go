package fix

import (
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/source"
)

// wholeBuffer returns the size in bytes of the object that a call is given the start of, or "".
func (p *Problem) wholeBuffer() string {
	if buffer := p.buffer(); buffer == nil || !buffer.Uncast().Reads(p.Object.Name) {
		return ""
	}
	if size, ok := p.spell(p.Object.Bytes, p.Node); ok {
		return size.text
	}
	return ""
}

// room returns how many bytes a call may write from its buffer on, or "".
func (p *Problem) room() string {
	if size := p.wholeBuffer(); size != "" && (p.Offset == "0" || p.Offset == "" || p.lvalue(p.Node) != "") {
		return size
	}
	offset, fixed := number(p.Offset)
	if total, ok := number(p.Object.Bytes); ok && fixed && 0 <= offset && offset < total && !p.inLoop() {
		size, _ := p.spell(plus(p.Object.Bytes, -offset), p.Node)
		return size.text
	}
	return ""
}

// boundedCall replaces a function that writes without a limit by one that takes the buffer's size.
func boundedCall(p *Problem) []Fix {
	call := p.Node
	to, name := call.Argument(0), call.Callee()
	if to == nil || p.Arg != 0 || !p.Write || p.Below || p.Callee == "" {
		return nil
	}
	size := p.room()
	if size == "" || p.Remedy.Shortfall != "" && p.enlargeable() {
		return nil
	}
	use := func(function, header string, edits ...Edit) []Fix {
		edits = slices.Concat(edits, []Edit{replace(call.Kids[0], function)}, include(call, header))
		return doubtIf(p.needed(), one("Use "+quote(function)+" with the size of "+quote(to.String()), edits...))
	}
	switch from := call.Argument(1); {
	case name == "sprintf" || name == "vsprintf":
		if !isUnused(call) {
			return nil // the result would count what was cut off, and lead past the end
		}
		return use(name[:len(name)-len("printf")]+"nprintf", "stdio.h", insert(to.End, ", "+size))
	case name == "gets" && call.Parent.Is(source.Simple) && call.Parent.Parent.Is(source.Block) && !to.HasEffect() && to.Base() == nil:
		// Unlike gets, fgets keeps the newline.
		strip := to.String() + "[strcspn(" + to.String() + `, "\n")] = '\0';`
		head, tail, _ := strings.Cut(layoutOf(call.Parent).conditional("\x00", strip), "\x00")
		return use("fgets", "stdio.h", append(include(call, "string.h"), insert(call.Start, head), insert(to.End, ", "+size+", stdin"),
			Edit{source.Range{Start: call.End, End: call.Parent.End}, tail})...)
	case name == "gets":
		return doubtIf(true, use("fgets", "stdio.h", insert(to.End, ", "+size+", stdin")))
	case name == "strcpy" && isUnused(call): // snprintf returns something else
		return use("snprintf", "stdio.h", insert(to.End, ", "+size+`, "%s"`))
	case name == "strcat" && from != nil && !to.HasEffect() && p.wholeBuffer() != "":
		return use("strncat", "string.h", insert(from.End, ", "+p.wholeBuffer()+" - strlen("+to.String()+") - 1"))
	}
	return nil
}

// isUnused reports whether the value of n is thrown away.
func isUnused(n *source.Node) bool {
	parent := n.Outer().Parent
	return parent.Is(source.Simple) || parent.Is(source.Cast) && parent.Type == "void"
}

// scanConversion has a group for the star, the width and the conversion itself.
var scanConversion = regexp.MustCompile(`%(\*?)(\d*)[mhljztL]*(\[\^?\]?[^\]]*\]|.)`)

// scanWidth gives the conversion that fills the buffer a width that fits it.
func scanWidth(p *Problem) []Fix {
	model := libc.Lookup(p.Callee)
	count, fixed := number(p.Object.Count)
	if model == nil || model.Format == nil || !model.Format.Scan || !fixed || count < 2 || p.wholeBuffer() == "" {
		return nil
	}
	format := p.Node.Argument(model.Format.Arg)
	if !format.Is(source.Strings) {
		return nil
	}
	text := format.File.Text[format.Start:format.End]
	argument := model.Format.Arg
	for _, m := range scanConversion.FindAllSubmatchIndex(text, -1) {
		verb := text[m[6]]
		if m[2] < m[3] || verb == '%' {
			continue
		}
		if argument++; argument == p.Arg && (verb == 's' || verb == '[') {
			width := plus(p.Object.Count, -1)
			return one("Read at most "+width+" characters into "+quote(p.Object.Name),
				Edit{source.Range{Start: format.Start + m[4], End: format.Start + m[5]}, width})
		}
	}
	return nil
}

// moveInstead uses the function that allows its buffers to overlap.
func moveInstead(p *Problem) []Fix {
	call := p.Node
	switch from := call.Argument(1); {
	case call.Callee() == "memcpy" || call.Callee() == "wmemcpy":
		move := call.Callee()[:len(call.Callee())-len("cpy")] + "move"
		return one("Use "+quote(move), replace(call.Kids[0], move))
	case call.Callee() == "strcpy" && from != nil && !from.HasEffect():
		return one("Use 'memmove'", replace(call.Kids[0], "memmove"), insert(from.End, ", strlen("+from.String()+") + 1"))
	}
	return nil
}
