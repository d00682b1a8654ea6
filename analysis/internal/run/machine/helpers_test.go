package machine_test

import (
	"fmt"
	"strings"
	"testing"

	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/run/machine"
	"fencepost/analysis/internal/run/machine/machinetest"
	"fencepost/analysis/internal/run/script"
	"fencepost/internal/testonly/clangtest"
)

const limit = 100_000

// example is a function `f`, and how a run of it ends. Each "@" stands for a suffix that keeps its names apart.
type example struct {
	code, want string // code without "f@(" is the body of `long f@(void)`
	edits      []edit
}

func ex(code, want string, edits ...edit) example { return example{code, want, edits} }

// edit changes the script, in which all is zero at first.
type edit func(p *machinetest.Program, s *script.Script)

// play holds examples to their outcomes.
func play(t *testing.T, header string, examples []example, flags ...string) {
	t.Helper()
	code := header + "\n"
	for i, e := range examples {
		if !strings.Contains(e.code, "f@(") {
			e.code = "long f@(void) { " + e.code + " }"
		}
		code += strings.ReplaceAll(e.code, "@", fmt.Sprint("_", i)) + "\n"
	}
	clangtest.Each(t, func(t *testing.T, clang string) {
		p := machinetest.Compile(t, clang, code, flags...)
		for i, e := range examples {
			s := &script.Script{Func: ir.Symbol(fmt.Sprint("f_", i))}
			for _, change := range e.edits {
				change(p, s)
			}
			if got := describe(machine.Play(p, s, limit)); got != e.want {
				t.Errorf("%s\n got %s\nwant %s", e.code, got, e.want)
			}
		}
	})
}

// describe gives the result, the reason for the end, or the fault with its bytes and their offset.
func describe(o *machine.Outcome) string {
	f := o.Fault
	switch {
	case len(o.Result) > 0:
		return fmt.Sprint(o.Result[0].Bits)
	case f == nil:
		return o.Why
	case f.Problem == machine.Wrap:
		return "wrap of " + f.Wrapping.Instr.Op.String()
	}
	words := []string{[]string{"overrun", "dangling", "overlap"}[f.Problem]}
	for _, trait := range []struct {
		word string
		has  bool
	}{
		{f.Callee, f.Callee != ""}, {fmt.Sprint("#", f.Arg), f.Arg >= 0}, {"write", f.Write},
		{fmt.Sprintf("%d@%d", f.Bytes, f.Pointer.Bits), true},
		{"subscript", f.Subscript != nil}, {"member", f.InMember}, {"below", f.Below}, {"unterminated", f.Unterminated}, {"promised", f.Promised},
	} {
		if trait.has {
			words = append(words, trait.word)
		}
	}
	return strings.Join(words, " ")
}

func site(p *machinetest.Program, s *script.Script, name string) script.Site {
	return p.Sites(s.Func, name)[0]
}

// answer answers the first instruction or call of a name.
func answer(name string, each ...script.Answer) edit {
	return func(p *machinetest.Program, s *script.Script) {
		s.Sites = append(s.Sites, script.Answers{Site: site(p, s, name), Each: each})
	}
}

func gives(n int64, writes ...script.Write) script.Answer {
	return script.Answer{Times: 1, Results: []script.Value{{Bits: n}}, Writes: writes}
}

func text(s string) script.Contents { return script.Contents{{Count: 1, Bytes: s}} }

func writes(arg int, s string) script.Write {
	return script.Write{Arg: arg, Size: int64(len(s)), Contents: text(s)}
}

func numbers(args ...int64) edit {
	return func(_ *machinetest.Program, s *script.Script) {
		for _, n := range args {
			s.Args = append(s.Args, script.Value{Bits: n})
		}
	}
}

// object passes a pointer to a new object.
func object(o script.Object) edit {
	return func(_ *machinetest.Program, s *script.Script) {
		s.Objects = append(s.Objects, o)
		s.Args = append(s.Args, script.Value{Object: int32(len(s.Objects))})
	}
}

func passing(name string) edit {
	return func(p *machinetest.Program, s *script.Script) { s.Passed = append(s.Passed, p.Sites(s.Func, name)...) }
}
