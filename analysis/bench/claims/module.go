package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fencepost/analysis/internal/drive/program"
	"fencepost/analysis/internal/front/llvm"
)

// declarations are those of the runtime. All that it takes is a 64-bit integer.
const declarations = `
declare i64 @__claims_enter()
declare i64 @__claims_local(i64, i64)
declare void @__claims_leave(i64)
declare void @__claims_unwind()
declare void @__claims_put(i64, i64, i64, i64)
declare {i64, i64} @__claims_get(i64, i64)
declare {i64, i64} @__claims_find(i64)
declare void @__claims_copy(i64, i64, i64)
declare void @__claims_ran(i64)
declare void @__claims_never(i64, i64)
declare void @__claims_range(i64, i64, i64, i64)
declare void @__claims_exact(i64, i64, i64, i64, i64)
declare void @__claims_access(i64, i64, i64, i64, i64)
declare void @__claims_optional(i64, i64, i64, i64, i64)
declare void @__claims_subscript(i64, i64, i64, i64)
declare void @__claims_room(i64, i64, i64, i64, i64, i64)
declare i64 @__claims_length(i64, i64, i64)
declare i64 @__claims_search(i64, i64, i64)
declare void @__claims_spend()
declare void @__claims_step(i64, i64)
declare void @__claims_boundary()
declare void @__claims_stored(i64)
declare i64 @__claims_own(i64, i64)
declare void @__claims_counted(i64, i64, i64, i64, i64, i64, i64, i64, i64)
declare void @__claims_ended(i64, i64, i64, i64, i64, i64, i64)
declare void @__claims_started(i64, i64, i64, i64, i64, i64)
declare void @__claims_terminated(i64, i64, i64, i64, i64, i64, i64)
declare void @__claims_within(i64, i64, i64, i64, i64, i64, i64, i64)
`

// module is the IR of a file, on its way to being instrumented.
type module struct {
	*llvm.Module
	text string

	variables []*llvm.Symbol
	globals   []*llvm.Symbol // those that the runtime is told of
}

// mergeable matches the mark that would let a linker overlap two constants.
var mergeable = regexp.MustCompile(`(?m)^(@\S+ = [a-z_ ]*?)(?:local_)?unnamed_addr `)

// instrument returns the text with the claims planted.
func (m *module) instrument(prog *program.Program, claimsOf map[*llvm.Func][]*claim) (string, error) {
	m.variables = m.Variables()
	for _, v := range m.variables {
		if isDefined(v) && isPlain(v) {
			m.globals = append(m.globals, v)
		}
	}
	var out strings.Builder
	rest := m.text
	for _, f := range m.Funcs {
		text, err := instrumentFunction(m, prog, f, claimsOf[f])
		if err != nil {
			return "", err
		}
		var before string
		before, rest, _ = strings.Cut(rest, f.Text())
		out.WriteString(mergeable.ReplaceAllString(before, "$1"))
		out.WriteString(text)
	}
	out.WriteString(mergeable.ReplaceAllString(rest, "$1"))
	out.WriteString(declarations)
	rows := make([]string, len(m.globals))
	for i, v := range m.globals {
		size := v.Global.Size
		if !isDefined(v) {
			size = -1
		}
		rows[i] = fmt.Sprintf("{ptr, i64, i64} {ptr %s, i64 %d, i64 0}", v.Spelling(), size)
	}
	fmt.Fprintf(&out, "@__claims_globals = internal global [%d x {ptr, i64, i64}] [%s], section \"claims_globals\", align 8\n", len(rows), strings.Join(rows, ", "))
	return out.String(), nil
}

// keywords returns the words of a variable's line that come before its type.
func keywords(v *llvm.Symbol) []string {
	_, rest, _ := strings.Cut(v.Text(), " = ")
	words := strings.Fields(rest[:min(len(rest), 200)])
	return words[:slices.IndexFunc(words, func(w string) bool { return w == "global" || w == "constant" })+1]
}

func isDefined(v *llvm.Symbol) bool {
	return !slices.ContainsFunc(keywords(v), func(w string) bool { return strings.HasPrefix(w, "extern") || w == "available_externally" })
}

// isPlain reports whether a variable has one address, which the linker knows.
func isPlain(v *llvm.Symbol) bool {
	words := keywords(v)
	return len(words) > 0 && !strings.HasPrefix(v.Text(), "@llvm.") &&
		!slices.ContainsFunc(words, func(w string) bool { return strings.HasPrefix(w, "thread_local") })
}

// handleCell returns the address at which the runtime leaves the handle of a variable.
func (m *module) handleCell(v *llvm.Symbol) string {
	i := slices.Index(m.globals, v)
	if i < 0 {
		i, m.globals = len(m.globals), append(m.globals, v)
	}
	return fmt.Sprintf("getelementptr ({ptr, i64, i64}, ptr @__claims_globals, i64 %d, i32 2)", i)
}

func stringConstant(name, text string) string {
	var escaped strings.Builder
	for _, b := range []byte(text + "\x00") {
		fmt.Fprintf(&escaped, `\%02X`, b)
	}
	return fmt.Sprintf("%s = constant [%d x i8] c\"%s\"\n", name, len(text)+1, escaped.String())
}
