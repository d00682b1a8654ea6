// Command speed measures Fencepost against the floor: the time that clang takes
// to write the same file's IR, in the same run. It prints Markdown tables.
//
//	go run ./bench/speed [options] FILE.c...
//
// The method is described in docs/performance.md.
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"fencepost/bench/internal/peers"
)

// bench holds the options of a run.
type bench struct {
	binary, clang string
	work          string // a folder for copies and caches
	runs, saves   int
	projectFiles  int
	peerLimit     time.Duration
	parts         []string
}

var allParts = []string{"files", "scaling", "project"}

func main() {
	var b bench
	pflag.StringVar(&b.binary, "fencepost", "", "the binary to measure (default: built from this checkout)")
	pflag.StringVar(&b.clang, "clang", peers.NewestClang(), "the clang to use")
	pflag.IntVar(&b.runs, "runs", 5, "runs of each command; the median counts")
	pflag.IntVar(&b.saves, "saves", 200, "saves of each file")
	pflag.IntVar(&b.projectFiles, "project-files", 2000, "files of the generated project")
	pflag.DurationVar(&b.peerLimit, "peer-limit", 150*time.Second, "processor time for a peer on one file; 0 leaves the peers out")
	pflag.StringSliceVar(&b.parts, "only", allParts, "the tables to measure")
	pflag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := b.run(ctx, pflag.Args())
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "speed:", err)
		os.Exit(2)
	}
}

func (b *bench) check(files []string) error {
	for _, part := range b.parts {
		if !slices.Contains(allParts, part) {
			return fmt.Errorf("--only %s: want some of %s", part, strings.Join(allParts, ", "))
		}
	}
	switch {
	case len(files) == 0 && slices.Contains(b.parts, "files"):
		return errors.New("name the C files to measure, or pass --only scaling,project")
	case b.runs < 1 || b.saves < 2 || b.projectFiles < growth:
		return fmt.Errorf("want at least 1 run, 2 saves and %d project files", growth)
	}
	return nil
}

func (b *bench) run(ctx context.Context, files []string) (err error) {
	if err := b.check(files); err != nil {
		return err
	}
	if b.work, err = os.MkdirTemp("", "fencepost-speed-"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.work) }()
	if b.binary == "" {
		b.binary = filepath.Join(b.work, "fencepost.exe")
		if out, err := exec.CommandContext(ctx, "go", "build", "-o", b.binary, "fencepost/cmd/fencepost").CombinedOutput(); err != nil {
			return fmt.Errorf("building fencepost: %w\n%s", err, out)
		}
	}
	version, err := exec.CommandContext(ctx, b.clang, "-dumpversion").Output()
	if err != nil {
		return fmt.Errorf("running %s: %w", b.clang, err)
	}
	fmt.Printf("Clang %s on %s/%s, %d processors%s.\n", bytes.TrimSpace(version), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), processorName())

	tables := map[string]func(context.Context) (*table, error){
		"files":   func(ctx context.Context) (*table, error) { return b.files(ctx, files) },
		"scaling": b.scaling,
		"project": b.project,
	}
	for _, part := range b.parts {
		t, err := tables[part](ctx)
		if err != nil {
			return err
		}
		fmt.Print("\n", t)
	}
	return nil
}

func note(format string, args ...any) { fmt.Fprintf(os.Stderr, "speed: "+format+"\n", args...) }
