package lower_test

import (
	"os"
	"testing"

	"fencepost/analysis/internal/ir"
	"fencepost/internal/testonly/clangtest"
)

func TestEveryConstructOnEveryTarget(t *testing.T) {
	code, err := os.ReadFile("testdata/constructs.c")
	if err != nil {
		t.Fatal(err)
	}
	lp64 := ir.Target{Pointer: 8, Long: 8, WChar: 4, Align64: 8}
	cases := []struct {
		flags []string
		want  ir.Target
	}{
		{[]string{"--target=x86_64-linux-gnu", "-fexceptions"}, lp64},
		{[]string{"--target=x86_64-linux-gnu", "-frounding-math", "-fwrapv"}, lp64},
		{[]string{"--target=i386-linux-gnu"}, ir.Target{Pointer: 4, Long: 4, WChar: 4, Align64: 4}},
		{[]string{"--target=aarch64-linux-gnu"}, lp64},
		{[]string{"--target=arm64-apple-macos11"}, lp64},
		{[]string{"--target=armv7m-none-eabi", "-fshort-wchar"}, ir.Target{Pointer: 4, Long: 4, WChar: 2, Align64: 8}},
		{[]string{"--target=riscv32-unknown-elf"}, ir.Target{Pointer: 4, Long: 4, WChar: 4, Align64: 8}},
		{[]string{"--target=powerpc64-linux-gnu"}, ir.Target{Pointer: 8, Long: 8, WChar: 4, Align64: 8, BigEndian: true}},
		{[]string{"--target=x86_64-windows-msvc"}, ir.Target{Pointer: 8, Long: 4, WChar: 2, Align64: 8}},
	}
	clangtest.Each(t, func(t *testing.T, clang string) {
		for _, c := range cases {
			t.Run(c.flags[0], func(t *testing.T) {
				u := compile(t, clang, string(code), c.flags...)
				if u.Target != c.want {
					t.Errorf("the target is %+v, want %+v", u.Target, c.want)
				}
				for _, f := range u.Funcs {
					u.lowered(t, f)
				}
				if fn := u.function(t, "irreducible"); len(fn.Loops) == 0 || !fn.Loops[0].Irreducible {
					t.Errorf("no irreducible loop in\n%v", fn)
				}
				u.function(t, "zähle")
			})
		}
	})
}
