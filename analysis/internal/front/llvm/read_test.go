package llvm

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"

	"fencepost/analysis/internal/ir"
	"fencepost/internal/testonly/clangtest"
)

func emit(t *testing.T, clang, code string, flags ...string) []byte {
	t.Helper()
	args := append([]string{"--target=x86_64-linux-gnu", "-w", "-S", "-emit-llvm", "-g", "-fno-discard-value-names", "-o", "-", "-x", "c", "-"}, flags...)
	cmd := exec.CommandContext(t.Context(), clang, args...)
	var log bytes.Buffer
	cmd.Stdin, cmd.Stderr = strings.NewReader(code), &log
	text, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %s", err, &log)
	}
	return text
}

func mustRead(t *testing.T, r io.Reader) *Module {
	t.Helper()
	m, err := Read(r, "u")
	if err != nil {
		t.Fatal(err)
	}
	return m
}

const globals = `
struct entry { char tag; const char *name; double weight; void (*run)(void); };
struct open { int n; int rest[]; };
static void run(void) { static short calls = -2; { static short calls = 3; calls++; } calls++; }
struct entry entries[2] = {[1] = {'x', "a\\\"\n" + 1, 0.5, run}};
const char *again = "a\\\"\n";
int grid[2][3] = {{0, 7}}, *corner = &grid[1][2], (*rows)[3], tentative;
__attribute__((weak)) int weak[2] = {1};
extern int sized[3], unsized[];
extern struct open header;
int main(void) { return sized[0] + unsized[0] + header.n; }
`

func TestGlobals(t *testing.T) {
	clangtest.Each(t, func(t *testing.T, clang string) {
		m := mustRead(t, bytes.NewReader(emit(t, clang, globals, "-fno-merge-all-constants")))
		got, literal := map[ir.Symbol]string{}, ir.Symbol("")
		for _, g := range m.Globals() {
			if g.Name == "" {
				literal = g.Symbol
			}
			got[g.Symbol] = fmt.Sprint(g.Name, " ", g.Size, " ", g.Defined, " ", g.Init)
			if g.Type != nil {
				got[g.Symbol] += " " + g.Type.Name
			}
		}
		cells := func(list ...ir.Cell) string { return fmt.Sprint(list) }
		want := map[ir.Symbol]string{
			literal: " 5 true " + cells(ir.Cell{Size: 5, Bytes: "a\\\"\n\x00"}),
			"entries": "entries 64 true " + cells(
				ir.Cell{Offset: 32, Size: 1, Int: 'x'}, ir.Cell{Offset: 40, Size: 8, Int: 1, Target: literal},
				ir.Cell{Offset: 48, Size: 8, Int: 0x3fe0 << 48, Unknown: true, Float: true}, ir.Cell{Offset: 56, Size: 8, Target: "u:run", Struct: m.Records()[0].Shape().Fields[0].Member.Struct, At: 24}) + " struct entry[2]",
			"again":         "again 8 true " + cells(ir.Cell{Size: 8, Target: literal}) + " char *",
			"grid":          "grid 24 true " + cells(ir.Cell{Offset: 4, Size: 4, Int: 7}) + " int[2][3]",
			"corner":        "corner 8 true " + cells(ir.Cell{Size: 8, Int: 20, Target: "grid", PartStart: 12, PartSize: 12, PartIsRow: true}) + " int *",
			"u:run.calls":   "calls 2 true " + cells(ir.Cell{Size: 2, Int: -2}) + " short",
			"u:run.calls#2": "calls 2 true " + cells(ir.Cell{Size: 2, Int: 3}) + " short",
			"rows":          "rows 8 true [] int (*)[3]",
			"tentative":     "tentative 4 true [] int",
			"weak":          "weak -1 false [] int[2]",
			"sized":         "sized 12 false []",
			"unsized":       "unsized -1 false []",
			"header":        "header -1 false []",
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
		if diff := cmp.Diff([]ir.Symbol{"sized", "unsized", "header"}, m.Undefined()); diff != "" {
			t.Error(diff)
		}
		common := mustRead(t, bytes.NewReader(emit(t, clang, "int tentative[2];", "-fcommon"))).Globals()[0]
		if common.Size != 8 || !common.Defined {
			t.Errorf("a common symbol is %+v", common)
		}
	})
}

func TestLinkage(t *testing.T) {
	const code = `
void plain(void) {}
__attribute__((weak)) void weak(void) {}
__attribute__((constructor)) static void start(void) {}
__attribute__((used)) static void kept(void) {}
static void target(void) {}
void other_name(void) __attribute__((alias("target")));
static void helper(void) {}
extern inline __attribute__((always_inline, gnu_inline)) void borrowed(void) { helper(); }
void *table[] = {(void *)plain};
void caller(void) { borrowed(); }
`
	clangtest.Each(t, func(t *testing.T, clang string) {
		got := map[ir.Symbol][4]bool{}
		for _, f := range mustRead(t, bytes.NewReader(emit(t, clang, code, "-Xclang", "-disable-llvm-passes"))).Funcs {
			got[f.Decl.Symbol] = [4]bool{f.External, f.Weak, f.Inline, f.Exposed}
		}
		want := map[ir.Symbol][4]bool{
			"plain": {0: true}, "caller": {0: true}, "weak": {0: true, 1: true}, "borrowed": {0: true, 2: true}, "u:helper": {},
			"u:start": {3: true}, "u:kept": {3: true}, "u:target": {3: true},
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
	})
}

func TestEveryTruncationIsAnError(t *testing.T) {
	clangtest.Each(t, func(t *testing.T, clang string) {
		for _, code := range []string{globals, "struct s { int a; } only_data;"} {
			text := emit(t, clang, code)
			for n := range len(text) - 1 {
				if n > 0 && text[n-1] != '\n' && n%17 != 0 {
					continue
				}
				if _, err := Read(bytes.NewReader(text[:n]), "u"); err == nil || !strings.Contains(err.Error(), "truncated") {
					t.Fatalf("after %q the error is %v", text[max(0, n-80):n], err)
				}
			}
		}
	})
}

func TestPiecesAndLineEndsMakeNoDifference(t *testing.T) {
	// The function is longer than the first chunk.
	text := emit(t, clangtest.Newest(t), globals+"void f(int n) {"+strings.Repeat("n += n;", 1000)+"}")
	describe := func(r io.Reader) (lines []string) {
		for _, f := range mustRead(t, r).Funcs {
			body, err := f.Parse()
			if err != nil {
				t.Fatal(err)
			}
			lines = append(lines, fmt.Sprint(f.Decl.Name, f.Instructions(), len(body.Blocks[0].Instrs), f.Pos(4)))
		}
		return lines
	}
	want := describe(bytes.NewReader(text))
	for _, r := range []io.Reader{
		iotest.OneByteReader(bytes.NewReader(text)), iotest.DataErrReader(bytes.NewReader(text)),
		bytes.NewReader(bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))),
	} {
		if diff := cmp.Diff(want, describe(r)); diff != "" {
			t.Error(diff)
		}
	}
}

func module(items string) io.Reader {
	return strings.NewReader("target triple = \"x86_64\"\n" + items + "\n!llvm.ident = !{}\n")
}

func TestBadInput(t *testing.T) {
	deep := strings.Repeat("[1 x ", maxNesting+1) + "i8" + strings.Repeat("]", maxNesting+1)
	for want, r := range map[string]io.Reader{
		"not LLVM IR":       strings.NewReader("int main(void);\n"),
		"broken pipe":       iotest.ErrReader(errors.New("broken pipe")),
		"limit of 1 MB":     module(strings.Repeat("; comment\n", 1<<17)),
		"limit of 500":      module("@g = external global " + deep),
		"contains itself":   module("%struct.a = type { %struct.a }"),
		"too large":         module("@g = external global [9000000000000000000 x i64]"),
		"pointers of 24 bi": module(`target datalayout = "p:24:8"`),
	} {
		if _, err := read(r, "u", 1<<20); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestUnknownConstantCostsOnlyItsVariable(t *testing.T) {
	m := mustRead(t, module("@hidden = internal global i32 1\n@g = global ptr novelty (ptr @hidden)"))
	if hidden, g := m.Globals()[0], m.Globals()[1]; g.Defined || !hidden.Defined || !hidden.External {
		t.Errorf("got %+v and %+v", hidden, g)
	}
}
