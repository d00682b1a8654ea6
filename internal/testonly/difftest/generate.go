package difftest

import (
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// program is a few C functions. Each "@" stands for a suffix that keeps its
// names apart from those of other programs in the same file.
type program struct {
	seed   uint64
	layout layout
	lines  []string
	args   []string // of the function "entry@", in a run
}

func (p program) functions() int { return strings.Count(strings.Join(p.lines, ""), "ENTER()") }

func (p program) call() string { return "entry@(" + strings.Join(p.args, ", ") + ")" }

//go:embed idioms/*.txt
var idiomFiles embed.FS

// idioms holds the idioms of each file, as lines.
var idioms = sync.OnceValue(func() map[string][][]string {
	groups := map[string][][]string{}
	files, _ := fs.Glob(idiomFiles, "idioms/*.txt") // neither call can fail on embedded files
	for _, file := range files {
		text, _ := idiomFiles.ReadFile(file)
		var group [][]string
		for idiom := range strings.SplitSeq(strings.TrimSpace(string(text)), "\n\n") {
			if idiom[0] != '#' {
				group = append(group, strings.Split(idiom, "\n"))
			}
		}
		groups[strings.TrimSuffix(path.Base(file), ".txt")] = group
	}
	return groups
})

func allTopics() []string { return slices.Sorted(maps.Keys(idioms())) }

type generator struct {
	*rand.Rand
	names   int
	idioms  [][]string // those that this program draws from
	outer   []string   // globals and finished functions
	globals []string   // of type int
	arrays  []buffer   // global ones
	helpers []*function
	types   map[string]string // of the scalars
	shared  map[string]string // the globals that a program has once, by their declarations
}

// generate draws on the idioms of some of the topics, which are the names of their files.
func generate(seed uint64, topics []string) program {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), types: map[string]string{}, shared: map[string]string{}}
	// A program that keeps to a few kinds of idiom makes them meet more often.
	for len(g.idioms) == 0 {
		for _, topic := range topics {
			if g.oneIn(4) {
				g.idioms = append(g.idioms, idioms()[topic]...)
			}
		}
	}
	entry := g.function(0)
	p := program{seed: seed, layout: layout(seed % layouts), lines: g.outer}
	for _, param := range entry.params {
		switch {
		case param.kind != number:
			p.args = append(p.args, "outside()")
		case p.layout&withMain != 0:
			p.args = append(p.args, pick(g, "input()", "input()", "input() & 7", "input() % 5"))
		default:
			p.args = append(p.args, "input()")
		}
	}
	return p
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func pick[T any](g *generator, list ...T) T { return list[g.IntN(len(list))] }

func (g *generator) name(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

func (g *generator) integerType() string {
	if g.oneIn(2) {
		return "int"
	}
	return pick(g, "unsigned", "unsigned", "long", "size_t", "size_t", "short", "unsigned short", "signed char", "unsigned char")
}

// anyType gives the narrow types their full share, which integerType does not.
func (g *generator) anyType() string { return pick(g, integerTypes...) }

// integerTypes has each signed type before its unsigned twin.
var integerTypes = []string{"signed char", "unsigned char", "short", "unsigned short", "int", "unsigned", "long", "size_t"}

// function is a function being written. It declares its variables at its top,
// so that a goto may jump anywhere.
type function struct {
	*generator
	name    string
	depth   int // of calls from the entry
	params  []param
	decls   []string
	body    []string
	budget  int // of idioms
	scalars []string
	ints    []string // the scalars of type int
	buffers []buffer
	vecs    []string
}

func (g *generator) function(depth int) *function {
	f := &function{generator: g, name: "entry@", depth: depth, budget: 2 + g.IntN(7-2*depth)}
	result := "int"
	if depth > 0 {
		f.name, result = g.name("f")+"@", "static "+g.integerType()
	}
	header := fmt.Sprintf("%s %s(%s) { ENTER()", result, f.name, strings.Join(f.declareParams(), ", "))
	for f.budget > 0 {
		f.idiom()
	}
	f.probe()
	last := "return " + f.expr(1) + "; }"
	g.outer = slices.Concat(g.outer, []string{header}, f.decls, f.body, []string{last})
	return f
}

var (
	choices     = regexp.MustCompile(`\{[^{}]*\|[^{}]*\}`)
	placeholder = regexp.MustCompile(`\$[a-z]+2?`)
)

func (f *function) idiom() {
	f.budget--
	b := bindings{function: f, values: map[string]string{}}
	var helper []string
	for _, line := range pick(f.generator, f.idioms...) {
		for choices.MatchString(line) {
			line = choices.ReplaceAllStringFunc(line, func(s string) string {
				return pick(f.generator, strings.Split(s[1:len(s)-1], "|")...)
			})
		}
		line = placeholder.ReplaceAllStringFunc(line, func(s string) string { return b.value(s[1:]) })
		if text, isOuter := strings.CutPrefix(line, "^"); isOuter {
			helper = append(helper, text)
			continue
		}
		f.outer, helper = append(f.outer, helper...), nil
		f.statement(line)
	}
	if f.oneIn(2) {
		f.probe()
	}
}

func (f *function) statement(line string) {
	operands, isUse := strings.CutPrefix(line, "USE")
	switch {
	case line == "...":
		for f.budget > 0 && f.oneIn(3) {
			f.idiom()
		}
		if f.oneIn(2) {
			f.probe()
		}
		return
	case strings.HasPrefix(line, "ASK("):
		line = f.probeOf(manyQuestions, strings.TrimSuffix(line[len("ASK("):], ")"))
	case isUse && f.oneIn(4):
		line = "WR" + operands + " = " + f.leaf() + ";"
	case isUse && f.oneIn(12):
		line = "RW" + operands + " ^= 1;"
	case isUse:
		line = "sink = RD" + operands + ";"
	}
	f.body = append(f.body, line)
}

// probe records the values of variables; see ask for what the analysis sees in its place.
func (f *function) probe() {
	recent := f.scalars[max(0, len(f.scalars)-3):]
	x, y := pick(f.generator, recent...), f.scalar()
	if f.oneIn(4) {
		x = f.scalar()
	}
	f.body = append(f.body, f.probeOf(1, x+", "+y))
}

func (f *function) probeOf(questions int, variables string) string {
	return fmt.Sprintf("PROBE(%d, %d, %s, %s);", questions, f.IntN(1000), variables, f.scalar())
}
