package difftest

import (
	"fmt"
	"strings"
)

// libraryResult is a call that gives an integer. Any %s in it is an integer argument.
type libraryResult struct{ call, typ string }

// pureResults depend on their argument alone, and are defined for all of its values.
var pureResults = []libraryResult{
	{"ntohs(%s)", "unsigned short"},
	{"htons(%s)", "unsigned short"},
	{"ntohl(%s)", "unsigned"},
	{"htonl(%s)", "unsigned"},
	{"__builtin_bswap16(%s)", "unsigned short"},
	{"__builtin_bswap32(%s)", "unsigned"},
	{"__builtin_bswap64(%s)", "size_t"},
	{"__builtin_bitreverse8(%s)", "unsigned char"},
	{"__builtin_rotateleft16(%s, 9)", "unsigned short"},
	{"__builtin_popcountl(%s)", "int"},
	{"__builtin_clz(%s | 1)", "int"},
	{"ffs(%s)", "int"},
	{"abs(%s)", "int"},
	{"tolower((unsigned char)%s)", "unsigned char"},
	{"toupper((unsigned char)%s)", "unsigned char"},
	{"toascii(%s)", "signed char"},
	{"isdigit((unsigned char)%s)", "int"},
	{"isalpha((unsigned char)%s)", "int"},
}

var changingResults = []libraryResult{
	{"rand()", "int"},
	{"random()", "long"},
	{"lrand48()", "long"},
	{"mrand48()", "int"},
	{"arc4random()", "unsigned"},
	{"arc4random_uniform(%s)", "unsigned"},
	{"getchar()", "int"},
	{"getw(stdin)", "int"},
	{`strtoul(getenv("N"), 0, 0)`, "size_t"},
}

// typedValue returns a library's result or an expression, and a type to keep it in: often one that just holds it.
func (f *function) typedValue() (value, typ string) {
	r := pick(f.generator, pick(f.generator, pureResults, pureResults, changingResults, []libraryResult{{"%s", f.anyType()}})...)
	if strings.Contains(r.call, "%s") {
		r.call = fmt.Sprintf(r.call, pick(f.generator, f.scalar(), f.expr(2), "unseen()"))
	}
	return r.call, pick(f.generator, r.typ, f.anyType())
}

// input returns an int that comes from outside the program.
func (f *function) input() string {
	text := `getenv("` + f.generator.name("N") + `")`
	return pick(f.generator, "getw(stdin)", "(int)ntohl(getw(stdin))", "atoi("+text+")", "(int)strtol("+text+", 0, 10)")
}
