package reproduce

import (
	_ "embed"
	"fmt"
	"regexp"
	"strings"

	"fencepost/analysis/internal/ir"
)

// supportText holds the helpers as paragraphs, each after those that it uses.
//
//go:embed support.txt
var supportText string

var helperName = regexp.MustCompile(`\b(?:fencepost|FENCEPOST)_(\w+)`)

// helper returns the name of a function or macro of support.txt, and notes that the program needs it.
func (w *writer) helper(name string) string {
	if w.helpers[name] = true; name == strings.ToUpper(name) {
		return "FENCEPOST_" + name
	}
	return "fencepost_" + name
}

// support returns the options of the sanitizers, and the helpers that are used.
func (w *writer) support() (out code) {
	// A fake stack finds the use of a local after its function has returned, but it cannot be filled.
	fakeStack := !w.stack.matters || w.usesEndedLocal()
	out.block("const char *__asan_default_options(void)", code{
		fmt.Sprintf(`return "detect_leaks=0:detect_stack_use_after_return=%t:redzone=%d"`, fakeStack, heapGuard),
		`       ":allocator_may_return_null=1:malloc_fill_byte=0:max_malloc_fill_size=1048576";`,
	})
	out.add(`const char *__ubsan_default_options(void) { return "halt_on_error=1:print_stacktrace=1"; }`)

	var used []code
	paragraphs := strings.Split(strings.TrimSpace(strings.ReplaceAll(supportText, "\r", "")), "\n\n")
	for i := len(paragraphs) - 1; i >= 0; i-- {
		name, text, _ := strings.Cut(paragraphs[i], "\n")
		if !w.helpers[strings.TrimPrefix(name, "@")] {
			continue
		}
		for _, match := range helperName.FindAllStringSubmatch(text, -1) {
			w.helpers[match[1]] = true
		}
		used = append(used, strings.Split(text, "\n"))
	}
	for i := len(used) - 1; i >= 0; i-- {
		out.section(used[i])
	}
	return out
}

func (w *writer) usesEndedLocal() bool {
	o := w.journal.Fault.Pointer.Object
	return o != nil && o.Ended != nil && o.Made != nil && o.Made.Instr.Op != ir.OpCall
}
