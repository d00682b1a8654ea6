package contracted

import (
	"fmt"
	"slices"
	"strings"
)

// Header is what all programs start with. Its annotations expand to nothing.
const Header = `typedef __SIZE_TYPE__ size_t;
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *), abort(void);
void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t), *memset(void *, int, size_t), *memchr(const void *, int, size_t);
char *strcpy(char *, const char *), *strncpy(char *, const char *, size_t), *strchr(const char *, int);
size_t strlen(const char *);
int strcmp(const char *, const char *), strncmp(const char *, const char *, size_t);
#define __counted_by(n)
#define __sized_by(n)
#define __ended_by(p)
#define __null_terminated
#define _Field_range_(least, most)
struct head { unsigned char kind; int size; };
struct mark { char first, second, third, last; };
void unseen(void *);
extern unsigned long sink;
`

// Program is a library. Its names end in its number, so that many can share a file.
type Program struct {
	Seed uint64

	records   []*record
	globals   []variable // a driver can set these
	statics   []variable
	functions []function
}

type function struct {
	name   string
	static bool
	params []variable
	parts  []part
	body   []string
}

// Source returns the program as C, with one statement on each line.
func (p Program) Source(number int) string {
	var text strings.Builder
	for _, r := range p.records {
		fmt.Fprintf(&text, "struct %s { %s; };\n", r.tag, declarations(r.members, "; "))
	}
	for _, v := range p.globals {
		fmt.Fprintf(&text, "%s;\n", v.declaration())
	}
	for _, v := range p.statics {
		fmt.Fprintf(&text, "static %s;\n", v.declaration())
	}
	for _, f := range p.functions {
		if f.static {
			text.WriteString("static ")
		}
		fmt.Fprintf(&text, "int %s(%s) {\n", f.name, declarations(f.params, ", "))
		for _, line := range f.body {
			fmt.Fprintf(&text, "  %s\n", line)
		}
		text.WriteString("  return 0;\n}\n")
	}
	return numbered(text.String(), number)
}

func numbered(text string, n int) string { return strings.ReplaceAll(text, "@", "_"+number(int64(n))) }

// Smaller returns the programs that lack one function, the body of one, or one statement; the larger cuts first.
func (p Program) Smaller() []Program {
	var large, small []Program
	with := func(i int, body []string) Program {
		q := p
		q.functions = slices.Clone(p.functions)
		q.functions[i].body = body
		return q
	}
	for i, f := range p.functions {
		q := p
		q.functions = slices.Delete(slices.Clone(p.functions), i, i+1)
		if !strings.Contains(q.Source(0), numbered(f.name, 0)+"(") {
			large = append(large, q)
		} else if len(f.body) > 2 {
			large = append(large, with(i, f.body[:1]))
		}
		for k := 1; k < len(f.body); k++ { // the first declares the locals
			small = append(small, with(i, slices.Delete(slices.Clone(f.body), k, k+1)))
		}
	}
	return append(large, small...)
}
