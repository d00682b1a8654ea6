package contracted

import (
	_ "embed"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Driver is the C that plays the scripts of trials.
//
//go:embed driver/driver.c
var Driver string

// DriverFlags are what the linker needs for it.
const DriverFlags = "-rdynamic -ldl -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free"

// Contract is one of the analysis, by the names in C.
type Contract struct {
	Form       string // single, counted, ended, started, terminated, bounded or limited
	Name, By   string
	Unit, Plus int64
	Min, Max   int64
	Negative   bool // the count may be
}

// Trial is a few calls from a fresh state.
type Trial struct {
	Script string // for the driver
	Story  string // the same for a reader
}

// value is an integer, or so many bytes into a block.
type value struct {
	block int // 0 for none
	n     int64
}

type block struct {
	size   int64
	record *record
}

// A planner makes one trial.
type planner struct {
	dice
	number        int
	contracts     map[string][]Contract
	blocks        []block
	script, story strings.Builder
}

// Trials returns trials that keep the contracts, which are by function or struct, and under "" for globals.
// A trial need not succeed at that, since the run checks them.
func (p Program) Trials(number int, contracts map[string][]Contract, count int) []Trial {
	callable := slices.DeleteFunc(slices.Clone(p.functions), func(f function) bool { return f.static })
	if len(callable) == 0 {
		return nil
	}
	d, trials := dice{rand.New(rand.NewPCG(p.Seed, 2))}, make([]Trial, count)
	for i := range trials {
		t := &planner{dice: d, number: number, contracts: contracts, blocks: []block{{}}}
		t.setGlobals(p.globals)
		for range pick(d, 1, 1, 1, 2, 3, 6) {
			t.call(pick(d, callable...))
		}
		trials[i] = Trial{numbered(t.script.String(), number) + "end\n", numbered(t.story.String(), number)}
	}
	return trials
}

// newBlock makes a block of the heap, or stands for a global. Its bytes are small numbers, and mostly none is zero.
func (t *planner) newBlock(b block, global string) int {
	t.blocks = append(t.blocks, b)
	if global == "" {
		fmt.Fprintf(&t.script, "block %d %d\n", b.size, pick(t.dice, 0, 0, 0, 1))
	} else {
		fmt.Fprintf(&t.script, "global %s\n", global)
	}
	return len(t.blocks) - 1
}

func (t *planner) put(at value, size int64, x value) {
	fmt.Fprintf(&t.script, "put %d %d %d %d %d\n", at.block, at.n, size, x.block, x.n)
}

func (t *planner) say(v variable, x value) string {
	switch {
	case v.isInteger():
		return v.name + " = " + number(x.n)
	case x.block == 0:
		return v.name + " = null"
	}
	return fmt.Sprintf("%s = #%d + %d of %d", v.name, x.block, x.n, t.blocks[x.block].size)
}

// store fills the members of a struct, or the globals, at their places.
func (t *planner) store(owner string, list []variable, places []value, depth int) string {
	var told []string
	for i, x := range t.choose(owner, list, depth) {
		switch v := list[i]; {
		case v.pointer:
			t.put(places[i], pointerSize, x)
		case v.isInteger():
			t.put(places[i], v.size, x)
		case v.record != nil:
			t.fill(places[i].block, depth)
			continue
		default:
			if slices.ContainsFunc(t.about(owner, v), isForm("terminated")) {
				t.put(value{places[i].block, places[i].n + pick(t.dice, v.length-1, t.Int64N(v.length))}, 1, value{})
			}
			continue
		}
		told = append(told, t.say(list[i], x))
	}
	return strings.Join(told, ", ")
}

func (t *planner) fill(id, depth int) {
	r := t.blocks[id].record
	offsets, _ := r.layout()
	places := make([]value, len(offsets))
	for i, offset := range offsets {
		places[i] = value{id, offset}
	}
	told := t.store(r.tag, r.members, places, depth)
	fmt.Fprintf(&t.story, "#%d is {%s}\n", id, told)
}

func (t *planner) setGlobals(list []variable) {
	places := make([]value, len(list))
	for i, v := range list {
		b := block{record: v.record}
		if v.record != nil {
			_, b.size = v.record.layout()
		}
		places[i].block = t.newBlock(b, v.name)
	}
	if told := t.store("", list, places, 0); told != "" {
		fmt.Fprintln(&t.story, told)
	}
}

func (t *planner) call(f function) {
	var told []string
	args := t.choose(f.name, f.params, 0)
	fmt.Fprintf(&t.script, "call %s %d", f.name, len(args))
	for i, x := range args {
		fmt.Fprintf(&t.script, " %d %d", x.block, x.n)
		told = append(told, t.say(f.params[i], x))
	}
	t.script.WriteString("\n")
	fmt.Fprintf(&t.story, "%s(%s)\n", f.name, strings.Join(told, ", "))
}
