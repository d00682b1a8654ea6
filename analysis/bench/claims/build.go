package main

import (
	"context"
	"embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"fencepost/analysis/internal/base/tuning"
	"fencepost/analysis/internal/base/work"
	"fencepost/analysis/internal/drive/batch"
	"fencepost/analysis/internal/drive/program"
	"fencepost/analysis/internal/drive/project"
	"fencepost/analysis/internal/drive/unit"
	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/front/llvm"
	"fencepost/analysis/internal/ir"
	"fencepost/analysis/internal/whole/link"
)

//go:embed runtime
var runtimeFiles embed.FS

const binFolder = "bin"

// threadStarters are the calls that the runtime, which takes no locks, cannot live with.
var threadStarters = []ir.Symbol{"pthread_create", "thrd_create", "__kmpc_fork_call"}

// built is an instrumented program.
type built struct {
	name      string
	claims    []*claim // by their records
	records   string   // the file that its runs write to
	contracts []program.Contract
}

type builder struct {
	options
	clang    *build.Clang
	pipeline program.Pipeline
	dir      string

	trial   bool                     // the programs are linked with a driver that ends each run at its first fault
	misread func([]program.Contract) // changes the contracts that are checked, to test the test
}

func newBuilder(ctx context.Context, o options, dir string) (*builder, error) {
	tuning.ForAnalysis()
	clang, err := build.FindClang(ctx, o.clang)
	if err != nil {
		return nil, err
	}
	pipeline := program.New(unit.NewLoader(clang, nil), work.NewPool(tuning.Processors), false)
	return &builder{options: o, clang: clang, pipeline: pipeline, dir: dir}, nil
}

// programsIn groups the files of a folder.
func (b *builder) programsIn(ctx context.Context, folder string) ([]program.Group, error) {
	workDir, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	checker := batch.Checker{Pipeline: b.pipeline, Project: project.New("", workDir, nil), WorkDir: workDir}
	return checker.Programs(ctx, []string{folder})
}

// buildAll builds each program of the folder that has a main, below dir.
func buildAll(ctx context.Context, o options, dir string) ([]*built, error) {
	b, err := newBuilder(ctx, o, dir)
	if err != nil {
		return nil, err
	}
	groups, err := b.programsIn(ctx, o.folder)
	if err != nil {
		return nil, err
	}
	if err := b.compileRuntime(ctx); err != nil {
		return nil, err
	}
	var programs []*built
	taken := map[string]int{}
	for _, g := range groups {
		i := slices.IndexFunc(g.Units, func(u *unit.Unit) bool { return slices.Contains(u.Link.Defines, link.Main) })
		if i < 0 {
			continue
		}
		name := strings.TrimSuffix(filepath.Base(g.Units[i].Path()), ".c")
		if taken[name]++; taken[name] > 1 {
			name += "-" + strconv.Itoa(taken[name])
		}
		p, err := b.build(ctx, g, name)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		programs = append(programs, p)
	}
	if programs == nil {
		return nil, fmt.Errorf("no file in %s has a main", o.folder)
	}
	return programs, nil
}

func (b *builder) compileRuntime(ctx context.Context) error {
	if err := os.MkdirAll(filepath.Join(b.dir, binFolder), 0o700); err != nil {
		return err
	}
	files, err := runtimeFiles.ReadDir("runtime")
	if err != nil {
		return err
	}
	for _, file := range files {
		text, err := runtimeFiles.ReadFile("runtime/" + file.Name())
		if err == nil {
			err = os.WriteFile(filepath.Join(b.dir, file.Name()), text, 0o600)
		}
		if err != nil {
			return err
		}
	}
	return b.runClang(ctx, "-O2", "-fno-builtin", "-c", "runtime.c", "-o", "runtime.o")
}

func (b *builder) runClang(ctx context.Context, args ...string) error {
	cmd := exec.CommandContext(ctx, b.clang.Path, args...)
	cmd.Dir = b.dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("clang %s: %w\n%s", strings.Join(args, " "), err, out)
	}
	return nil
}

// build analyses a program, and links it with its claims planted.
func (b *builder) build(ctx context.Context, g program.Group, name string) (*built, error) {
	modules, err := b.modules(ctx, g)
	if err != nil {
		return nil, err
	}
	prog, err := b.pipeline.Analyse(ctx, g, nil)
	if err != nil {
		return nil, err
	}
	p := &built{name: name, records: filepath.Join(b.dir, name+".records"), contracts: prog.Contracts()}
	if b.misread != nil {
		b.misread(p.contracts)
	}
	wanted := scope{program: prog, contracts: indexContracts(p.contracts), brief: b.brief, trial: b.trial}
	var mu sync.Mutex
	claimsOf := map[*llvm.Func][]*claim{}
	err = b.pipeline.Examine(ctx, prog, func(e program.Examined) {
		f := modules[slices.Index(g.Units, e.Unit)].Funcs[e.Index]
		claims := gather(e, f, wanted)
		mu.Lock()
		defer mu.Unlock()
		claimsOf[f] = claims
	})
	if err != nil {
		return nil, err
	}
	for _, m := range modules {
		for _, f := range m.Funcs {
			for _, c := range claimsOf[f] {
				c.record, p.claims = len(p.claims), append(p.claims, c)
			}
		}
	}
	objects := make([]string, len(modules))
	err = b.pipeline.Pool.Each(ctx, len(modules), func(i int) error {
		text, err := modules[i].instrument(prog, claimsOf)
		if err != nil {
			return err
		}
		if i == 0 {
			text += stringConstant("@__claims_records", p.records)
		}
		objects[i] = filepath.Join(b.dir, fmt.Sprintf("%s.%d.%s.o", name, i, filepath.Base(g.Units[i].Path())))
		return b.compile(ctx, text, objects[i])
	})
	if err != nil {
		return nil, err
	}
	// The file is never empty, since that could not be mapped.
	if err := os.WriteFile(p.records, make([]byte, recordSize*(len(p.claims)+1)), 0o600); err != nil {
		return nil, err
	}
	// The IR also has the functions that nothing calls, and they may need what the program lacks.
	flags := []string{"runtime.o", "-Wl,--gc-sections", "-o", filepath.Join(binFolder, name)}
	return p, b.runClang(ctx, slices.Concat(objects, flags, strings.Fields(b.link))...)
}

func (b *builder) modules(ctx context.Context, g program.Group) ([]*module, error) {
	modules := make([]*module, len(g.Units))
	return modules, b.pipeline.Pool.Each(ctx, len(modules), func(i int) error {
		u := g.Units[i]
		if u.Mismatch != "" {
			return fmt.Errorf("nothing is claimed of %s: %s", u.Path(), u.Mismatch)
		}
		for _, name := range threadStarters {
			if slices.Contains(u.Link.Uses, name) {
				return fmt.Errorf("%s calls %s, and the runtime is for one thread", u.Path(), name)
			}
		}
		text, m, err := u.WholeIR(ctx)
		if err == nil && m.Target.Pointer != 8 {
			err = fmt.Errorf("%s is not compiled for a 64-bit target, which the runtime needs", u.Path())
		}
		modules[i] = &module{Module: m, text: text}
		return err
	})
}

// compile does not optimise: that would delete the checks that only undefined behaviour can fail.
func (b *builder) compile(ctx context.Context, text, object string) error {
	source := strings.TrimSuffix(object, ".o") + ".ll"
	if err := os.WriteFile(source, []byte(text), 0o600); err != nil {
		return err
	}
	args := []string{"-O0", "-w", "-ffunction-sections", "-c", source, "-o", object}
	if b.clang.Major < 15 {
		args = append(args, "-mllvm", "-opaque-pointers") // the checks say ptr for every pointer
	}
	return b.runClang(ctx, args...)
}
