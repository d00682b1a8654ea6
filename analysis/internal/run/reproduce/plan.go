package reproduce

import (
	"reflect"
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/libc"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/script"
)

// A standIn takes the place of a function, and does at each call what the run says.
type standIn struct {
	symbol ir.Symbol // empty if it is called through a pointer of the script
	name   string
	calls  []*machine.Call

	renamed  bool // the library's function stays what it is for all other code
	forwards bool // to the library's function
}

func (s *standIn) cName() string { return "stand_in_" + nonWord.ReplaceAllString(s.name, "_") }

func (s *standIn) title() string {
	if s.symbol == "" {
		return "a function that is called through a pointer"
	}
	return s.name + "()"
}

func (w *writer) standInFor(symbol ir.Symbol) *standIn {
	if i := slices.IndexFunc(w.standIns, func(s *standIn) bool { return s.symbol == symbol }); i >= 0 {
		return w.standIns[i]
	}
	return nil
}

// planStandIns decides which functions are replaced.
func (w *writer) planStandIns() {
	w.objects = make([]object, len(w.Script.Objects))
	byCallee := map[*machine.Object]*standIn{}
	for _, c := range w.journal.Calls {
		callee := c.Callee.Object
		if callee == nil {
			refuse("a call of a fixed address at %s", w.where(c.At))
		}
		if byCallee[callee] == nil {
			s := &standIn{symbol: callee.Symbol(), name: cName(callee.Symbol())}
			if i := slices.Index(w.journal.Objects, callee); i >= 0 {
				s.name, w.objects[i].callee = w.fresh("callback"), s
			}
			byCallee[callee], w.standIns = s, append(w.standIns, s)
		}
		byCallee[callee].calls = append(byCallee[callee].calls, c)
	}
	w.giveInput()
	w.standIns = slices.DeleteFunc(w.standIns, func(s *standIn) bool { return s.symbol != "" && w.staysReal(s) })
	for _, e := range w.journal.Asked {
		isAnswered := slices.ContainsFunc(w.Script.Sites, func(a script.Answers) bool { return a.Site == e.Site() })
		if v := e.Instr; isAnswered && (v.Op == ir.OpClobber || v.Op == ir.OpOpaque && v.Type.Kind != ir.Ptr) {
			w.note("The run guessed at the result of an operation that Fencepost does not compute, so the program may take another way.")
		}
	}
}

func (w *writer) note(text string) {
	if !slices.Contains(w.notes, text) {
		w.notes = append(w.notes, text)
	}
}

// staysReal reports whether the real function will do, or cannot be replaced. If not, it says how to replace it.
func (w *writer) staysReal(s *standIn) bool {
	switch {
	case strings.HasPrefix(s.name, "llvm."):
		return true
	case strings.HasPrefix(s.name, "__kmpc_"):
		w.note("The run passes an OpenMP region. The program runs that as plain code, so it may take another way.")
		return true
	case w.isDefined(s.symbol):
		if s.calls[0].Model == nil {
			w.note("The run did not follow the call of " + s.title() + " at " + w.where(s.calls[0].At) +
				". The program calls the real function, which may make it take another way.")
		}
		return true
	case !w.isLibrary(s.symbol):
		return false
	}
	// The headers choose some symbols by a label, which no pragma overrides.
	s.renamed = !isRedirected(s.name) && !strings.HasSuffix(s.name, "64")
	if isRare(s.name) || slices.ContainsFunc(s.calls, func(c *machine.Call) bool { return !w.isDetermined(c) }) {
		return false
	}
	if !slices.ContainsFunc(s.calls, w.needsHelp) {
		return true
	}
	s.forwards = s.renamed || s.calls[0].Model.Format != nil
	return false
}

var (
	rareName = regexp.MustCompile(`_s$|_r?P$|^(?:str|wcs)l(?:cpy|cat)$|^timingsafe_|^_[a-z]+(?:icmp|dup|_malloc|_free)$|^arc4random|^eeprom_|^libiconv|` +
		`^(?:reallocf|cfree|free_\w*sized|explicit_memset|memset_explicit|malloc_size|funopen|fpurge|__error|_?_errno|__maskrune|__s(?:rget|wbuf))$`)
	// AddressSanitizer checks all that these touch.
	intercepted = strings.Fields("memcpy memmove memset memcmp strcpy strncpy strcat strlen strnlen strdup sprintf printf fprintf puts sscanf __isoc99_sscanf")
	// It looks for an overlap in these.
	overlapChecked = strings.Fields("memcpy strcpy strncpy strcat strncat")
	// These only show what the program prints.
	printers = strings.Fields("printf puts putchar")
)

// isRare reports whether a common C library lacks a function that has a model.
func isRare(name string) bool { return rareName.MatchString(name) }

func (w *writer) isLast(c *machine.Call) bool { return w.journal.Fault.At == c.At }

// isDetermined reports whether the library's function does at a call what the run has it do, and does no harm.
func (w *writer) isDetermined(c *machine.Call) bool {
	m, name := c.Model, cName(c.Callee.Object.Symbol())
	switch {
	case m == nil || libc.Lookup(name) == nil || m.Format != nil && m.Format.Scan && m.Format.Source < 0:
		return false
	case slices.Contains(m.Uses, "streams") || name == "dprintf":
		return (slices.Contains(printers, name) || name == "fprintf" && streamOf(c, 0) != "") && (c.Computed || !isUsed(c.At))
	case c.Computed:
		return true
	case c.Results == nil: // it failed, or jumped
		return slices.Contains(intercepted, name) || m.Callback != nil && !m.Callback.Later || strings.Contains(name, "longjmp") || name == "snprintf" ||
			len(m.Uses) == 0 && m.Result.Kind != libc.Static && !m.Result.Input && m.Format == nil && isPure(name)
	case isAllocator(name):
		return true
	}
	r := &m.Result
	exact := r.Kind == libc.Number && r.Min != nil && reflect.DeepEqual(r.Min, r.Max) || r.Kind == libc.Into && !r.Nullable || len(c.Answer.Results) == 0
	return r.Kind == libc.Absolute || isPure(name) && exact && len(c.Answer.Writes) == 0 && len(m.Uses) == 0
}

var pureName = regexp.MustCompile(`^_*(?:w?mem|st[rp]|wc[sp]|ato|b(?:zero|copy|cmp)$|explicit_bzero$|r?index$|swab$)`)

// isPure reports whether a function works on memory alone.
func isPure(name string) bool {
	return pureName.MatchString(name) && !slices.ContainsFunc([]string{"strerror", "strsignal", "strftime", "strptime", "stat"}, func(other string) bool {
		return strings.HasPrefix(name, other)
	})
}

func isAllocator(name string) bool {
	return slices.Contains([]string{"malloc", "calloc", "realloc", "reallocarray", "aligned_alloc", "memalign", "valloc", "free"}, name)
}

// streamOf returns the standard stream that an argument is, or "".
func streamOf(c *machine.Call, arg int) string {
	v := c.At.Instr.Args[1+arg]
	if v.Op == ir.OpLoad && v.Args[0].Op == ir.OpGlobal && isStream(v.Args[0].Global.Symbol) {
		return strings.TrimSuffix(strings.TrimLeft(string(v.Args[0].Global.Symbol), "_"), "p")
	}
	return ""
}

func isUsed(e *machine.Event) bool {
	return slices.ContainsFunc(e.Frame.Func.Values, func(v *ir.Value) bool { return slices.Contains(v.Args, e.Instr) })
}

// needsHelp reports whether the real function alone would not do at a call that is determined.
func (w *writer) needsHelp(c *machine.Call) bool {
	f, name := w.journal.Fault, cName(c.Callee.Object.Symbol())
	switch {
	case w.isLast(c) && f.Problem == machine.Overlap:
		return !slices.Contains(overlapChecked, name) || name == "memcpy" && c.Args[0].Bits == c.Args[1].Bits
	case w.isLast(c):
		isScanned := c.Model.Format != nil && c.Model.Format.Scan && f.Arg == c.Model.Format.Source
		return f.Problem != machine.Wrap && (isScanned || !slices.Contains(intercepted, name))
	}
	return w.fails(c) || w.isEmptyBlock(c) || len(w.leftOpen(c)) > 0
}

// fails reports whether the run has an allocation return null.
func (w *writer) fails(c *machine.Call) bool {
	return c.Model.Result.Kind == libc.New && c.Results != nil && c.Results[0].Object == nil
}

// isEmptyBlock reports whether a call gives a block of no bytes that the run overruns, or for which realloc would give null.
func (w *writer) isEmptyBlock(c *machine.Call) bool {
	if c.Results == nil {
		return false
	}
	o := c.Results[0].Object
	return o != nil && o.Made == c.At && o.Size == 0 && (o == w.journal.Fault.Pointer.Object || c.Model.Result.Moves)
}

// leftOpen returns what the run finds in the memory that a real function returns, if that is not zeros.
func (w *writer) leftOpen(c *machine.Call) script.Contents {
	isZero := !slices.ContainsFunc(c.Answer.Contents, func(p script.Piece) bool { return p.Bytes == "" || strings.Trim(p.Bytes, "\x00") != "" })
	if isZero || c.Results == nil || c.Results[0].Object == nil || c.Model.Result.Zeroed {
		return nil
	}
	return c.Answer.Contents
}
