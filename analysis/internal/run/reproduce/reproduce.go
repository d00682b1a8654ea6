// Package reproduce says a script in C: it writes a program that includes the user's file, sets up
// the values of a run and makes its call, so that the run fails under the sanitizers.
//
// It learns what the run needs from the machine's journal, and must not know how the script was found.
// The program includes no header of its own, since the file may declare the library's names in another way.
package reproduce

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/script"
)

// The reasons why a finding has no reproducer. An error of [Write] is one of them, or wraps one.
var (
	ErrNoRun      = errors.New("no run that leads there was found")
	ErrContract   = errors.New("its run breaks a contract, and ends before the access that relies on that, so no sanitizer would stop it")
	ErrLaterStart = errors.New("its run starts in the middle of a function, where no call can begin")
	ErrForeign    = errors.New("the code is for another machine")
	ErrInObject   = errors.New("it overruns one member into the next, which the sanitizers do not see")
	ErrOnlyWraps  = errors.New("its run ends where the wrapped size is allocated, which is no error to the sanitizers")
	ErrNotC       = errors.New("its run needs what a C program cannot set up")
)

// Program is the code of a run, with the files that it stands in.
type Program interface {
	machine.Program
	// Home returns the file that defines a function or a variable, the same each time; or nil.
	Home(symbol ir.Symbol) *File
	Position(f ir.Symbol, at ir.Loc) (path string, line int)
}

// File is a translation unit.
type File struct {
	Path    string   // absolute
	Flags   []string // one word each
	Defines []ir.Symbol
	Uses    []ir.Symbol // and does not define
	Weak    []ir.Symbol // its functions that another file may replace
	Inline  []string    // its C99 inline functions
	Named   []string    // the functions that its text names, also those that clang has built in

	InSystemHeader func(function string) bool
	IsThreadLocal  func(undefined ir.Symbol) bool
	// Members returns those that can be assigned of a named type. It reports false for a type that cannot be used.
	Members func(name string) ([]Member, bool)
}

// Member is a member of a struct.
type Member struct {
	Name   string
	Offset int64
	Type   *ir.CType
}

// Request says what to reproduce.
type Request struct {
	Program Program
	File    *File          // of the script's function
	Script  *script.Script // nil if there is no run
	Title   string         // the finding, as one line
}

// Reproducer is a C program.
type Reproducer struct {
	Text string
	Args []string // what the compiler needs besides the sanitizers and the program: flags, and other files

	// Where the sanitizers should stop it: at its fault, or at an earlier finding on the way there.
	Stops []Place
	// Far says that the fault jumps over the guard zone of its object, so the sanitizers may need -O2 to see it.
	Far bool
}

// Place is a line of a file.
type Place struct {
	File string
	Line int
}

// writer holds the work on one program.
type writer struct {
	Request
	journal *machine.Journal
	entry   *ir.Func
	others  []*File // that the run steps into

	stack    stackNeed
	names    map[string]bool // that are taken
	helpers  map[string]bool // that are used
	objects  []object        // by the script's
	standIns []*standIn
	aliases  map[ir.Symbol]string // the program's own names for symbols
	input    code                 // sets up the environment and standard input
	notes    []string             // for the opening comment
}

// refusal is the panic that ends the writing.
type refusal struct{ error }

func refuse(format string, args ...any) {
	panic(refusal{fmt.Errorf("%w: %s", ErrNotC, fmt.Sprintf(format, args...))})
}

// Write returns the reproducer of a run.
func Write(req Request) (r *Reproducer, err error) {
	switch {
	case req.Script == nil:
		return nil, ErrNoRun
	case req.Script.Start != 0:
		return nil, ErrLaterStart
	}
	w := &writer{
		Request: req, entry: req.Program.Body(req.Script.Func),
		names: map[string]bool{}, helpers: map[string]bool{}, aliases: map[ir.Symbol]string{},
	}
	if !identifier.MatchString(w.entry.Decl.Name) { // clang has made a function of an OpenMP region
		return nil, ErrLaterStart
	}
	if req.Script.Goal.Owes.Kind != 0 {
		return nil, ErrContract
	}
	if w.isForeign() {
		return nil, ErrForeign
	}
	if !w.simplify() {
		return nil, ErrNoRun
	}
	if err := w.blindSpot(); err != nil {
		return nil, err
	}
	defer func() {
		cause := recover()
		if refused, ok := cause.(refusal); ok {
			r, err = nil, refused.error
		} else if cause != nil {
			panic(cause)
		}
	}()
	return w.assemble(), nil
}

func (w *writer) isForeign() bool {
	arch := map[string][]string{"amd64": {"x86_64", "amd64"}, "arm64": {"aarch64", "arm64"}}[runtime.GOARCH]
	system := strings.Replace(runtime.GOOS, "darwin", "apple", 1)
	return w.entry.Target.Pointer != strconv.IntSize/8 || slices.ContainsFunc(w.File.Flags, func(flag string) bool {
		triple, ok := strings.CutPrefix(flag, "--target=")
		first, _, _ := strings.Cut(triple, "-")
		return ok && !(slices.Contains(arch, first) && strings.Contains(triple, system))
	})
}

func (w *writer) place(e *machine.Event) Place {
	path, line := w.Program.Position(e.Frame.Func.Decl.Symbol, e.Instr.Loc)
	return Place{path, line}
}

// assemble puts the parts in order. They are written from the last, since each says what those before it must hold.
func (w *writer) assemble() *Reproducer {
	w.findFiles()
	w.planStandIns()
	w.planObjects()
	main := w.main()
	var standIns code
	for _, s := range w.standIns {
		standIns.section(w.define(s))
	}
	linked := w.linked()
	r := &Reproducer{Args: w.args(), Stops: w.stops(), Far: isFar(w.journal.Fault)}
	if r.Far {
		w.note("The access lands beyond the guard zone of its object. " +
			"If the sanitizers miss it, build with -O2 too: clang then checks it against the size of the object, where it can see that.")
	}
	inclusion := w.inclusion()
	var all code
	for _, part := range []code{w.opening(r), inclusion, w.support(), w.sharedObjects(), linked, standIns, main, endOfLeniency} {
		all.section(part)
	}
	r.Text = strings.Join(all, "\n") + "\n"
	return r
}

// stops returns the place of the fault, and those of the faults that the run steps over or does not follow.
func (w *writer) stops() []Place {
	f := w.journal.Fault
	if f.Problem == machine.Wrap {
		return []Place{w.place(f.Wrapping)}
	}
	places := []Place{w.place(f.At)}
	literal := *w.Script
	literal.Passed, literal.Unseen = nil, nil
	for range mostTries / 4 {
		outcome := machine.Play(w.Program, &literal, replaySteps)
		if outcome.Fault == nil || outcome.Reached {
			break
		}
		places, literal.Passed = append(places, w.place(outcome.Fault.At)), append(literal.Passed, outcome.Fault.At.Site())
	}
	for _, site := range w.Script.Passed {
		if fn := w.Program.Body(site.Func); fn != nil {
			path, line := w.Program.Position(site.Func, fn.Values[site.At].Loc)
			places = append(places, Place{path, line})
		}
	}
	seen := map[Place]bool{}
	return slices.DeleteFunc(places, func(p Place) (repeats bool) {
		repeats, seen[p] = seen[p], true
		return repeats
	})
}
