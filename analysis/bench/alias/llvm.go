package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"strconv"
	"strings"

	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/whole/pointsto/pointstotest"
)

// Older versions of aa-eval ask about every pointer, not about accesses.
const oldestLLVM = 15

type tools struct{ clang, opt string }

// file is the IR of a C file, with what aa-eval says of it.
type file struct {
	path, ir string
	tally
	same map[string][][2]string // by function: the addresses that must alias
}

// compile returns the files of a folder. It names those that clang rejects on log.
func (t tools) compile(ctx context.Context, dir string, log io.Writer) (files []file, err error) {
	clang, err := build.FindClang(ctx, t.clang)
	if err != nil {
		return nil, err
	}
	if clang.Major < oldestLLVM {
		return nil, fmt.Errorf("%s is clang %d: name one of %d or later with -clang", clang.Path, clang.Major, oldestLLVM)
	}
	t.opt = cmp.Or(t.opt, "opt-"+strconv.Itoa(clang.Major))
	commands, err := pointstotest.Commands(dir)
	if err != nil {
		return nil, err
	}
	for _, cmd := range commands {
		var text []byte
		_, err := clang.Compile(ctx, cmd, nil, func(r io.Reader) (err error) {
			text, err = io.ReadAll(r)
			return err
		})
		if rejected := new(build.CompileError); errors.As(err, &rejected) {
			fmt.Fprintf(log, "%s: left out: %v\n", cmd.File, err)
			continue
		} else if err != nil {
			return nil, err
		}
		f, err := t.evaluate(ctx, cmd.File, string(text))
		if err != nil {
			return nil, err
		}
		files = append(files, f)
	}
	return files, nil
}

var (
	optnone   = regexp.MustCompile(`(?m)^(attributes .*) optnone`)
	queries   = regexp.MustCompile(`(\d+) Total Alias Queries`)
	noAliases = regexp.MustCompile(`(\d+) no alias responses`)
	evaluated = regexp.MustCompile(`^Function: (.*): \d+ pointers`)
	mustAlias = regexp.MustCompile(`^  MustAlias:\t.*\* (%\S+), .*\* (%\S+)$`)
)

// evaluate promotes the variables of a module and runs aa-eval on the result.
func (t tools) evaluate(ctx context.Context, path, module string) (file, error) {
	var promoted, report strings.Builder
	opt := exec.CommandContext(ctx, t.opt, "-S", "-passes=mem2reg,aa-eval", "-aa-pipeline=basic-aa", "-print-must-aliases")
	opt.Stdin, opt.Stdout, opt.Stderr = strings.NewReader(optnone.ReplaceAllString(module, "$1")), &promoted, &report
	if err := opt.Run(); err != nil {
		return file{}, fmt.Errorf("%s on %s: %w; it comes with the package llvm-NN\n%s", t.opt, path, err, &report)
	}
	count := func(line *regexp.Regexp) (n int) {
		if m := line.FindStringSubmatch(report.String()); m != nil {
			n, _ = strconv.Atoi(m[1]) // digits; a wrong count is caught when the pairs are compared
		}
		return n
	}
	f := file{path, promoted.String(), tally{pairs: count(queries), basic: count(noAliases)}, map[string][][2]string{}}
	var function string
	for line := range strings.SplitSeq(report.String(), "\n") {
		if m := evaluated.FindStringSubmatch(line); m != nil {
			function = m[1]
		} else if m := mustAlias.FindStringSubmatch(line); m != nil {
			f.same[function] = append(f.same[function], [2]string{m[1], m[2]})
		}
	}
	return f, nil
}

// address is what aa-eval asks about: an operand, and the type that is accessed there.
type address struct{ operand, typ string }

var (
	definition  = regexp.MustCompile(`^define [^@]*@"?([^("]+)`)
	instruction = regexp.MustCompile(`^  (?:%\S+ = load|store) (?:atomic )?(?:volatile )?(\{.*?\}|<.*?>|\[.*?\]|[^\s,]+)(.*?), align `)
)

// addresses returns, by function, each address with the line of its first access, counted from the function's first.
func addresses(module string) map[string]map[address]int {
	functions := map[string]map[address]int{}
	var lines map[address]int
	start := 0
	for i, line := range strings.Split(module, "\n") {
		if m := definition.FindStringSubmatch(line); m != nil {
			lines, start = map[address]int{}, i
			functions[m[1]] = lines
		} else if m := instruction.FindStringSubmatch(line); m != nil {
			if a := (address{lastOperand(m[2]), m[1]}); lines[a] == 0 {
				lines[a] = i - start + 1
			}
		}
	}
	return functions
}

// lastOperand returns what follows the last comma outside parentheses, without its type.
func lastOperand(operands string) string {
	depth, i := 0, len(operands)-1
	for ; i > 0 && (depth > 0 || operands[i] != ','); i-- {
		switch operands[i] {
		case ')':
			depth++
		case '(':
			depth--
		}
	}
	return strings.TrimPrefix(operands[i:], ", ptr ")
}
