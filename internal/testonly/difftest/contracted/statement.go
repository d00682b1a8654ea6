package contracted

import (
	_ "embed"
	"regexp"
	"slices"
	"strings"
)

//go:embed statements.txt
var statementFile string

var (
	statements = slices.DeleteFunc(strings.Split(statementFile, "\n"), func(line string) bool { return line == "" || line[0] == '#' })

	choice      = regexp.MustCompile(`\{[^{};]*\|[^{};]*\}`)
	placeholder = regexp.MustCompile(`\$[a-zA-Z]+`)
	// changedArray matches what only a pointer allows.
	changedArray = regexp.MustCompile(`->name(\+\+| = )`)
	// escapingLocal matches a store that leaves the address of a local behind.
	escapingLocal = regexp.MustCompile(`(->\w+|@) = (tmp|text)\b`)
)

// A pair is a pointer or an array, and its count, end or index.
type pair struct{ first, second string }

// scope is what the statements of one function can name.
type scope struct {
	*generator
	self                                               string
	buffers, bytes, ranges, indexes                    []pair
	strings, vectors, cursors, rings, outputs, opaques []string
}

// anyOf returns one of a list, or the zero value.
func anyOf[T any](d dice, list []T) (one T) {
	if len(list) > 0 {
		one = pick(d, list...)
	}
	return one
}

// bind returns a value for each placeholder, which is "" if the function has none.
func (s *scope) bind() map[string]string {
	values := map[string]string{
		"$T": s.element.name, "$N": s.count.name, "$I": pick(s.dice, s.count, pick(s.dice, integers...)).name, "$K": number(s.slots), "$self": s.self,
	}
	for i, list := range [][]pair{s.buffers, s.buffers, s.bytes, s.ranges, s.indexes} {
		p := anyOf(s.dice, list)
		values["$"+"pqybg"[i:i+1]], values["$"+"nmzeh"[i:i+1]] = p.first, p.second
	}
	for i, list := range [][]string{s.strings, s.strings, s.vectors, s.vectors, s.cursors, s.rings, s.outputs, s.opaques} {
		values["$"+"stvwcrox"[i:i+1]] = anyOf(s.dice, list)
	}
	return values
}

// expand fills in a template, and reports whether it could.
func (s *scope) expand(template string, values map[string]string) (text string, ok bool) {
	template = choice.ReplaceAllStringFunc(template, func(choices string) string {
		return pick(s.dice, strings.Split(choices[1:len(choices)-1], "|")...)
	})
	ok = true
	text = placeholder.ReplaceAllStringFunc(template, func(name string) string {
		value := values[name]
		switch name {
		case "$lt":
			return pick(s.dice, "<", "<", "<", "<=")
		case "$ge":
			return pick(s.dice, ">=", ">=", ">=", ">")
		case "$off":
			return pick(s.dice, "", "", "", "", "", " + 1", " - 1")
		case "$call":
			value = s.call()
		}
		ok = ok && value != ""
		return value
	})
	return text, ok
}

func (s *scope) statement() string {
	for {
		if text, ok := s.expand(pick(s.dice, statements...), s.bind()); ok && !changedArray.MatchString(text) && !escapingLocal.MatchString(text) {
			return text
		}
	}
}

// arguments are the ways to give a callee each part.
var arguments = [parts][]string{
	counted:    {"$p, $n", "$p, $n", "$p, $n$off", "$p + 1, $n - 1", "$p, $m", "tmp, {8|8|7|9|k}", "0, {0|k}", "$b, $e - $b", "$g, {$K|$h}"},
	countFirst: {"$n, $p", "$n, $p", "$n$off, $p", "$n - 1, $p + 1", "{8|8|7|9|k}, tmp", "{0|k}, 0", "$e - $b, $b"},
	sized:      {"$y, $z$off", "$y, $z", "$p, $n * sizeof($T)", "tmp, sizeof tmp$off", "$s, strlen($s){| + 1| + 2}", "$v, sizeof *$v"},
	ended:      {"$b, $e", "$b, $e", "$b$off, $e$off", "$p, $p + $n$off", "tmp, tmp + 8", "$c->start, $c->at"},
	text:       {"$s", "$s", "$t", "$s + 1", "text", "(char *)$p"},
	vector:     {"$v", "$v", "$w", "$v->next"},
	cursor:     {"$c"},
	ring:       {"$r"},
	output:     {"$o", "$o + 1", "&$v->{len|cap}", "&$h", "&($N){0}"},
	opaque:     {"$x", "$o", "tmp", "$p", "$v"},
}

// call returns a call of an earlier function, or "".
func (s *scope) call() string {
	const tries = 8
	if len(s.functions) == 0 {
		return ""
	}
	callee := pick(s.dice, s.functions...)
	var args []string
	for _, p := range callee.parts {
		text, ok := "", arguments[p] == nil
		for i := 0; i < tries && !ok; i++ {
			text, ok = s.expand(pick(s.dice, arguments[p]...), s.bind())
		}
		if !ok {
			return ""
		} else if text != "" {
			args = append(args, text)
		}
	}
	return callee.name + "(" + strings.Join(append(args, pick(s.dice, "k", "k", "0", "3")), ", ") + ")"
}
