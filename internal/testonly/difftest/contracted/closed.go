package contracted

import (
	"slices"
	"strings"
)

// A closed program has one external function, which takes only integers and makes all that the others work on.
// So the analysis sees every call and every store, and can prove contracts, which makes their accesses safe.

// setups are the ways to make each part. $0 and $1 are its parameters, and $S a small number that the caller chooses.
var setups = [parts][]string{
	counted:    {"$1 = $S; $0 = malloc(($1$off) * sizeof($T)); if (!$0) return 0;", "$1 = {8|$S & 7|$S}; $0 = tmp;", "$1 = $S; $0 = calloc($1, sizeof($T));"},
	countFirst: {"$0 = $S; $1 = malloc(($0$off) * sizeof($T)); if (!$1) return 0;", "$0 = {8|$S & 7|$S}; $1 = tmp;"},
	sized:      {"$1 = $S; $0 = malloc($1$off); if (!$0) return 0;", "$1 = sizeof text; $0 = text;"},
	ended:      {"$0 = tmp; $1 = tmp + {8|($S & 7)};"},
	text:       {"$0 = text;", "$0 = calloc(($S & 7) + 1, 1); if (!$0) return 0;"},
	vector: {
		"$0 = calloc(1, sizeof *$0); if (!$0) return 0; $0->data = malloc($S * sizeof($T)); if (!$0->data) abort(); $0->cap = $S$off;",
		"$0 = calloc(1, sizeof *$0); if (!$0) return 0;",
		"$0 = calloc(1, sizeof *$0); if (!$0) return 0; $0->cap = $S; $0->data = calloc($0->cap, sizeof($T)); $0->len = {0|$0->cap|$S / 2};",
		"$0 = malloc(sizeof *$0); if (!$0) return 0; $0->next = 0; $0->len = $0->pos = 0; $0->data = calloc($S, sizeof($T)); $0->cap = $S;",
		"struct vec@ own_$0; $0 = &own_$0; memset($0, 0, sizeof *$0); $0->data = tmp; $0->cap = 8$off;",
		"static struct vec@ own_$0; $0 = &own_$0; $0->len = $0->pos = 0; $0->data = calloc($S, sizeof($T)); $0->cap = $S;",
	},
	cursor:       {"$0 = calloc(1, sizeof *$0); if (!$0) return 0; $0->start = $0->at = tmp; $0->end = tmp + {8|($S & 7)};"},
	ring:         {"$0 = calloc(1, sizeof *$0); if (!$0) return 0;", "static struct ring@ own_$0; $0 = &own_$0;"},
	output:       {"$N own_$0 = $S; $0 = &own_$0;"},
	opaque:       {"$0 = {tmp|text};"},
	globalBuffer: {"item_count@ = $S; items@ = malloc((item_count@$off) * sizeof($T));", "if (!items@) { items@ = calloc($S, sizeof($T)); item_count@ = $S; }"},
	globalRing:   {""},
}

// uses are right ways to rely on all contracts of a part.
var uses = [parts][]string{
	vector: {
		"for ($N i = 0; i < v->len; i++) sink += v->data[i];", "if (v->len < v->cap) v->data[v->len] = 0;",
		"if (v->cap > 0) sink += v->data[v->cap - 1];",
	},
	ring:         {"sink += r->slots[r->head];"},
	globalRing:   {"sink += queue@[front@];"},
	globalBuffer: {"for ($N i = 0; i < item_count@; i++) sink += items@[i];"},
}

// rely adds a function that uses a part, and returns a call of it with the first of that kind; or "".
func (g *generator) rely(p part) string {
	if uses[p] == nil {
		return ""
	}
	s := scope{generator: g}
	f := function{name: "use@", static: true, parts: []part{p}, params: s.receive(p, 0), body: []string{g.locals()}}
	for _, use := range uses[p] {
		f.body = append(f.body, strings.ReplaceAll(use, "$N", g.count.name))
	}
	call := "use@(0);"
	if len(f.params) > 0 {
		call = "use@(" + f.params[0].name + ", 0);"
	}
	f.params = append(f.params, variable{name: "k", scalar: integers[0]})
	g.functions = append(g.functions, f)
	return call
}

// close adds the external function, and makes the globals static.
func (g *generator) close() {
	s := scope{generator: g}
	var locals []variable
	var setup []string
	used := map[part]int{}
	for _, f := range g.functions {
		for _, p := range f.parts {
			// Two of a kind at most, and these two kinds share their names.
			kind := p
			if p == countFirst {
				kind = counted
			}
			if used[kind] == 2 || used[kind] == 1 && g.percent(60) {
				continue
			}
			names, values := s.receive(p, used[kind]), s.bind()
			values["$S"] = pick(g.dice, "(a & 15)", "(b & 15)")
			template := pick(g.dice, setups[p]...)
			for i, v := range names {
				v.written = ""
				locals, template = append(locals, v), strings.ReplaceAll(template, "$"+number(int64(i)), v.name)
			}
			text, _ := s.expand(template, values)
			setup, used[kind] = append(setup, text), used[kind]+1
		}
	}
	f := function{name: "run@", params: []variable{{name: "a", scalar: integers[0]}, {name: "b", scalar: integers[0]}, {name: "k", scalar: integers[0]}}}
	f.body = []string{strings.Join(slices.Concat([]string{g.locals(), declarations(locals, "; ") + ";"}, setup), " ")}
	for range 2 + g.IntN(4) {
		if call := s.call(); call != "" {
			f.body = append(f.body, pick(g.dice, "", "", "if (b & 2) ", "for (int i = 0; i < (b & 7); i++) ")+call+";")
		}
	}
	if call := g.rely(g.functions[0].parts[0]); call != "" {
		f.body = append(f.body, call)
	}
	g.functions, g.statics, g.globals = append(g.functions, f), append(g.statics, g.globals...), nil
}
