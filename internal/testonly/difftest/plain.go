package difftest

import (
	"regexp"
	"strconv"
	"strings"
)

const sharedDeclarations = `struct vec { int len; int a[4]; unsigned char tag; int *data; struct vec *next; };
union mix { int whole; short half; unsigned char bytes[4]; };
struct bits { unsigned low : 3; int sign : 4; }; struct pair { int x, y; }; struct flex { int n; int a[]; };
static long sink;
uint16_t ntohs(uint16_t), htons(uint16_t); uint32_t ntohl(uint32_t), htonl(uint32_t), arc4random(void), arc4random_uniform(uint32_t);
int tolower(int), toupper(int), toascii(int), isdigit(int), isalpha(int), ffs(int);
`

var plainHeader = `#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
int unseen(void); void hold(int *); void poke(void);
static char gauge[` + strconv.Itoa(gaugeSize) + `];
#define GAUGE(i) sink = gauge[i]
` + sharedDeclarations

var (
	macroCall  = regexp.MustCompile(`\b[A-Z]{2,}\(`)
	identifier = regexp.MustCompile(`^[\w@]+$`)
	postfix    = regexp.MustCompile(`^[\w@"][\w@".]*$`)
	// directArrow matches what the analysis sees as "s.field", which is no access.
	directArrow = regexp.MustCompile(`\b(?:GET|SET|MOD)\(ADR\(([\w@]+)\), (\w+)\)`)
)

// traced returns a line as it is run.
func traced(line string) string {
	return directArrow.ReplaceAllString(line, "$1.$2")
}

// plain returns a line as it is analysed.
func plain(line string) string {
	at := macroCall.FindStringIndex(line)
	if at == nil {
		return line
	}
	args, rest := splitArguments(line[at[1]:])
	for i, arg := range args {
		args[i] = plain(arg)
	}
	return line[:at[0]] + expand(line[at[0]:at[1]-1], args) + plain(rest)
}

// splitArguments reads up to the parenthesis that closes a call.
func splitArguments(text string) (args []string, rest string) {
	depth, start := 0, 0
	for i, c := range text {
		switch {
		case c == '(':
			depth++
		case c == ')' && depth > 0:
			depth--
		case c == ')':
			return append(args, strings.TrimSpace(text[start:i])), text[i+1:]
		case c == ',' && depth == 0:
			args, start = append(args, strings.TrimSpace(text[start:i])), i+1
		}
	}
	panic("a call is not closed: " + text)
}

func expand(macro string, args []string) string {
	switch macro {
	case "ENTER", "JUNK":
		return ""
	case "OBJ", "LATE", "LOOSE":
		return args[0]
	case "ADR":
		return "&" + args[0]
	case "RD", "WR", "RW", "ROW":
		if args[1] == "0" && macro != "ROW" {
			return "*" + args[0]
		}
		return operand(args[0]) + "[" + args[1] + "]"
	case "GET", "SET", "MOD", "PART", "TAIL":
		return member(args[0], args[1])
	case "FIELD":
		return "&" + member(args[0], args[1])
	case "ADD":
		return "(" + args[0] + " + " + operand(args[1]) + ")"
	case "DIFF":
		return "(" + args[0] + " - " + args[1] + ")"
	case "CMP":
		return strings.Join(args, " ")
	case "WRAP":
		return "(" + strings.Join(args, " ") + ")"
	case "SAME":
		return args[0] + " == " + args[1]
	}
	panic("an idiom uses the unknown macro " + macro)
}

func member(pointer, field string) string {
	if variable, ok := strings.CutPrefix(pointer, "&"); ok && identifier.MatchString(variable) {
		return variable + "." + field
	}
	return operand(pointer) + "->" + field
}

func operand(text string) string {
	if postfix.MatchString(text) {
		return text
	}
	return "(" + text + ")"
}
