package difftest

import (
	"embed"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// program is a few C functions. Each "@" stands for a suffix that keeps its
// names apart from those of other programs in the same file.
type program struct {
	seed  uint64
	lines []string
	args  []string // of the function "entry@", in a run
}

func (p program) functions() int { return strings.Count(strings.Join(p.lines, ""), "ENTER()") }

//go:embed idioms/*.txt
var idiomFiles embed.FS

// idioms holds the idioms of each file, as lines.
var idioms = sync.OnceValue(func() (groups [][][]string) {
	files, _ := fs.Glob(idiomFiles, "idioms/*.txt") // neither call can fail on embedded files
	for _, file := range files {
		text, _ := idiomFiles.ReadFile(file)
		var group [][]string
		for idiom := range strings.SplitSeq(strings.TrimSpace(string(text)), "\n\n") {
			if idiom[0] != '#' {
				group = append(group, strings.Split(idiom, "\n"))
			}
		}
		groups = append(groups, group)
	}
	return groups
})

type generator struct {
	*rand.Rand
	names   int
	idioms  [][]string // those that this program draws from
	outer   []string   // globals and finished functions
	globals []string   // of type int
	arrays  []buffer   // global ones
	helpers []*function
	shared  map[string]string // global pointers, by their declarations
}

func generate(seed uint64) program {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), shared: map[string]string{}}
	// A program that keeps to a few kinds of idiom makes them meet more often.
	for len(g.idioms) == 0 {
		for _, group := range idioms() {
			if g.oneIn(3) {
				g.idioms = append(g.idioms, group...)
			}
		}
	}
	entry := g.function(0)
	p := program{seed: seed, lines: g.outer}
	for _, param := range entry.params {
		p.args = append(p.args, map[bool]string{true: "input()", false: "outside()"}[param.kind == number])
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
	case isUse && f.oneIn(4):
		line = "WR" + operands + " = " + f.leaf() + ";"
	case isUse && f.oneIn(12):
		line = "RW" + operands + " ^= 1;"
	case isUse:
		line = "sink = RD" + operands + ";"
	}
	f.body = append(f.body, line)
}

// probe records a variable's values; see gauge for what the analysis sees in its place.
func (f *function) probe() {
	recent := f.scalars[max(0, len(f.scalars)-3):]
	x, y := pick(f.generator, recent...), f.scalar()
	if f.oneIn(4) {
		x = f.scalar()
	}
	f.body = append(f.body, fmt.Sprintf("PROBE(%d, %s, %s);", f.IntN(gaugeChoices), x, y))
}

// bindings gives the placeholders of one idiom their values.
type bindings struct {
	*function
	values map[string]string
}

func (b bindings) value(name string) string {
	if value, ok := b.changing(name); ok {
		return value
	}
	if _, ok := b.values[name]; !ok {
		b.bind(name)
	}
	return b.values[name]
}

func (b bindings) changing(name string) (string, bool) {
	slip := func(usual string, others ...string) string {
		if b.oneIn(6) {
			return pick(b.generator, others...)
		}
		return usual
	}
	switch name {
	case "e":
		return b.expr(2), true
	case "c":
		return b.condition(1), true
	case "off":
		return slip("", " + 1", " - 1"), true
	case "lt":
		return slip("<", "<="), true
	case "ge":
		return slip(">=", ">"), true
	case "text":
		return "OBJ(" + b.text(8) + ")", true
	case "cast":
		return "(" + b.integerType() + ")", true
	case "call":
		return b.call(), true
	}
	return "", false
}

func (b bindings) bind(name string) {
	set := func(buf buffer, length string) { b.values[name], b.values[length] = buf.pointer, buf.length }
	switch name {
	case "len", "otherlen", "size", "srcsize", "count", "tablelen", "rows", "cols":
		b.bind(map[string]string{
			"len": "buf", "otherlen": "other", "size": "str", "srcsize": "src",
			"count": "heap", "tablelen": "table", "rows": "grid", "cols": "grid",
		}[name])
	case "buf":
		set(b.buffer(b.value("type")), "len")
	case "other":
		set(b.buffer(b.value("type")), "otherlen")
	case "str":
		set(b.buffer("char"), "size")
	case "src":
		set(b.buffer("char"), "srcsize")
	case "heap":
		set(b.heap(b.value("type")), "count")
	case "table":
		set(b.table(), "tablelen")
	case "grid":
		b.values["grid"], b.values["rows"], b.values["cols"] = b.grid()
	default:
		b.values[name] = b.single(name)
	}
}

func (b bindings) single(name string) string {
	switch name {
	case "type":
		return b.elementType()
	case "word":
		return b.integerType()
	case "two":
		return pick(b.generator, "2", "2", "3", "4")
	case "x", "y":
		return b.scalar()
	case "int":
		return b.intVariable()
	case "global":
		return b.global()
	case "i", "j", "k":
		return b.declareScalar(b.integerType(), "0")
	case "p", "q":
		return b.declarePointer(b.value("type"), "0")
	case "cp", "ip", "ipp":
		return b.declarePointer(map[string]string{"cp": "char", "ip": "int", "ipp": "int *"}[name], "0")
	case "vec", "vec2":
		return b.vec()
	case "mix":
		return "ADR(" + b.declare("union mix %s = {0};", "s") + ")"
	case "bits", "pair":
		return b.declare("struct "+name+" %s = {0};", "s")
	case "flex":
		return b.declarePointer("struct flex", "0")
	case "node":
		return b.declarePointer("struct vec", "0")
	case "head":
		return b.sharedGlobal("struct vec *%s = 0;")
	case "shared":
		return b.sharedGlobal("int *%s = 0;")
	case "slots":
		return "OBJ(" + b.sharedGlobal("int *%s[3] = {0};") + ")"
	case "fn", "fn2":
		return b.generator.name("f") + "@"
	case "label", "label2":
		return b.generator.name("L")
	}
	panic("an idiom uses the unknown placeholder $" + name)
}
