package difftest

import (
	"fmt"
	"hash/crc32"
	"strings"
)

// layout says how a program is shown to the analysis. Its runs are the same in each.
type layout int

const (
	withMain layout = 1 << iota // it is complete, so all callers are known
	twoFiles

	layouts = 4
)

// surroundings stands for trace.c in a complete program. The cases of the switch follow.
const surroundings = `static volatile long source; static int pool[16], *held;
static long input(void) { return source; }
static int *outside(void) { return pool + (unsigned)input() % 3; }
int unseen(void) { return input(); }
void hold(int *p) { held = p; }
void poke(void) { if (held) *held = input(); }
int main(void) { for (int i = 0; i < 16; i++) pool[i] = input();
switch (input()) {
`

func fileName(file int) string { return fmt.Sprintf("%c.c", 'a'+file) }

func (l layout) files() int {
	if l&twoFiles != 0 {
		return 2
	}
	return 1
}

// home returns the file that defines a name. It does not change as the program is reduced.
func (p program) home(name string) int {
	if name == "entry@" {
		return p.layout.files() - 1
	}
	return int(crc32.ChecksumIEEE(fmt.Append(nil, p.seed, name))) % p.layout.files()
}

// sources returns the text of each file. A line of a program has the same number in all of them.
func (l layout) sources(group []*result) (texts []string) {
	for file := range l.files() {
		var text strings.Builder
		text.WriteString(plainHeader)
		for i, r := range group {
			text.WriteString(rename(strings.Join(r.share(file), "\n"), i) + "\n")
		}
		if l&withMain != 0 && file == l.files()-1 {
			text.WriteString(surroundings)
			for i, r := range group {
				fmt.Fprintf(&text, "case %d: for (int i = 0; i < 3; i++) %s; break;\n", i, rename(r.call(), i))
			}
			text.WriteString("} }\n")
		}
		texts = append(texts, text.String())
	}
	return texts
}

// share returns one file's lines: its own definitions, and declarations of those that it needs from the other.
func (r *result) share(file int) []string {
	if r.layout.files() == 1 {
		return r.plain
	}
	all, exported := definitions(r.lines), map[string]bool{}
	for _, d := range all {
		for _, name := range outerName.FindAllString(strings.Join(r.lines[d.start:d.end], "\n"), -1) {
			exported[name] = exported[name] || r.home(name) != r.home(d.name)
		}
	}
	lines := make([]string, len(r.plain))
	for _, d := range all {
		switch {
		case d.kind == structure || r.home(d.name) == file:
			copy(lines[d.start:], r.plain[d.start:d.end])
			if exported[d.name] {
				lines[d.start] = strings.TrimPrefix(lines[d.start], "static ")
			}
		case exported[d.name]:
			lines[d.start] = d.declaration(r.plain[d.start])
		}
	}
	return lines
}
