package reproduce

import (
	"slices"
	"strings"

	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/script"
)

// mostInput fits into any pipe, and into a literal that one can read.
const mostInput = 1024

// giveInput lets the real functions read the environment and standard input, where those can hold what the run reads.
func (w *writer) giveInput() {
	isReal := func(s *standIn) bool {
		return s != nil && s.symbol != "" && !w.isDefined(s.symbol) && s.calls[0].Model != nil
	}
	if s := w.standInFor("getenv"); isReal(s) && w.setEnvironment(s.calls) {
		w.standIns = slices.DeleteFunc(w.standIns, func(other *standIn) bool { return other == s })
	}
	isReader := func(s *standIn) bool { return isReal(s) && slices.ContainsFunc(s.calls, readsStdin) }
	var calls []*machine.Call
	for _, c := range w.journal.Calls {
		if s := w.standInFor(c.Callee.Object.Symbol()); isReader(s) {
			calls = append(calls, c)
		}
	}
	if text, ok := w.stream(calls); ok && calls != nil && len(w.Script.Unseen) == 0 {
		w.input.add("%s(%s, %d);", w.helper("stdin"), quote(text), len(text))
		w.input.explain("standard input")
		w.standIns = slices.DeleteFunc(w.standIns, isReader)
	}
}

// flatten returns the first bytes of contents that hold no pointer.
func (w *writer) flatten(contents script.Contents, size int64) (string, bool) {
	if size < 0 || size > mostInput || len(pointersIn(contents)) > 0 {
		return "", false
	}
	m := &image{writer: w, bytes: make([]byte, size), open: make([]bool, size), scalars: map[int64]int64{}}
	for _, p := range contents {
		m.paint(w.clip(p, 0, size))
	}
	return string(m.bytes), true
}

// literal returns the string constant that a value points to.
func literal(v machine.Value) (string, bool) {
	if v.Object == nil || v.Object.Global == nil || !v.Object.Global.Constant || len(v.Object.Global.Init) != 1 || v.Bits != 0 {
		return "", false
	}
	text, _, _ := strings.Cut(v.Object.Global.Init[0].Bytes, "\x00")
	return text, text != ""
}

// setEnvironment fails for a variable that is unset or changes, and for one that is overrun, since nothing guards its end.
func (w *writer) setEnvironment(calls []*machine.Call) bool {
	var lines code
	values := map[string]string{}
	for _, c := range calls {
		name, named := literal(c.Args[0])
		if !named || strings.Contains(name, "=") || c.Results == nil || c.Results[0].Object == nil || c.Results[0].Object == w.journal.Fault.Pointer.Object {
			return false
		}
		text, ok := w.flatten(c.Answer.Contents, c.Answer.Size)
		value, rest, _ := strings.Cut(text, "\x00")
		earlier, known := values[name]
		if !ok || rest != "" || known && earlier != value {
			return false
		}
		if values[name] = value; !known {
			lines.add("fencepost_setenv(%s, %s, 1);", quote(name), quote(value))
			lines.explain("the environment")
		}
	}
	w.helper("setenv")
	w.input = append(w.input, lines...)
	return true
}

func readsStdin(c *machine.Call) bool {
	if c.Model == nil || !slices.Contains(c.Model.Uses, "streams") && c.Model.Name != "read" {
		return false
	}
	if name := c.Model.Name; strings.Contains(name, "scanf") && !strings.Contains(name, "fscanf") || strings.Contains(name, "getchar") || name == "gets" {
		return true
	}
	for i := range c.Args {
		if streamOf(c, i) == "stdin" {
			return true
		}
	}
	return false
}

// stream returns the text from which the real functions read just what some calls of the run do.
func (w *writer) stream(calls []*machine.Call) (text string, ok bool) {
	ended := false
	for _, c := range calls {
		if c.Results == nil || !readsStdin(c) {
			return "", false
		}
		var part string
		var isLast bool
		switch result := c.Results[0]; cName(c.Callee.Object.Symbol()) {
		case "getchar", "getc", "fgetc":
			if isLast = result.Bits < 0; !isLast {
				part = string([]byte{byte(result.Bits)})
			}
		case "fgets":
			if isLast = result.Object == nil; isLast {
				break
			}
			if part, ok = w.line(c); !ok {
				return "", false
			}
			isLast = !strings.HasSuffix(part, "\n") && int64(len(part)) < c.Args[1].Bits-1
		default:
			return "", false
		}
		if ended && part != "" {
			return "", false
		}
		text, ended = text+part, ended || isLast
	}
	return text, len(text) <= mostInput
}

// line returns what a call of fgets reads, if a real one can leave just what the run has.
func (w *writer) line(c *machine.Call) (string, bool) {
	if len(c.Answer.Writes) != 1 || c.Answer.Writes[0].Offset != 0 {
		return "", false
	}
	text, ok := w.flatten(c.Answer.Writes[0].Contents, c.Answer.Writes[0].Size)
	text, terminated := strings.CutSuffix(text, "\x00")
	return text, ok && terminated && text != "" && !strings.Contains(text[:len(text)-1], "\n")
}
