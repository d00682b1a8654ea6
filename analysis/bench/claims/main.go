// Claims runs a real program with a check planted for each claim of the analysis.
//
//	go run ./analysis/bench/claims [options] FOLDER COMMAND...
//
// It analyses the folder as `fencepost check` does, instruments the IR that was
// analysed, and links each program of the folder with the runtime in runtime/.
// The command then runs in the current folder. It finds each program under the
// name of the file that holds its main, less ".c", in the folder $CLAIMS_BIN,
// which leads the PATH. A second program of the same name is NAME-2.
//
// The exit status is 1 if a claim fails, the command fails or no claim is
// exercised, and 2 if the programs cannot be built. A contract is such a claim
// only if it is called proved; how well the others are kept is a figure.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
)

type options struct {
	clang   string
	link    string // flags for the linker
	keep    string // the folder to build in, if that is to stay
	list    bool
	brief   bool
	folder  string
	command []string
}

// errNotShown is wrapped by the errors that mean that the programs were built, but did not bear the claims out.
var errNotShown = errors.New("the claims are not borne out")

func main() {
	var o options
	flag.StringVar(&o.clang, "clang", "", "the clang to use")
	flag.StringVar(&o.link, "link", "-lm", "flags for the linker")
	flag.StringVar(&o.keep, "keep", "", "build in this `folder`, and leave the IR and the programs there")
	flag.BoolVar(&o.list, "list", false, "list the claims that could not be checked")
	flag.BoolVar(&o.brief, "brief", false, "check only contracts and accesses, which is faster")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: claims [options] FOLDER COMMAND...\n"+
			"The command finds the program whose main is in NAME.c as NAME on the PATH, and as $CLAIMS_BIN/NAME.")
		flag.PrintDefaults()
	}
	if flag.Parse(); flag.NArg() < 2 {
		flag.Usage()
		os.Exit(2)
	}
	o.folder, o.command = flag.Arg(0), flag.Args()[1:]
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o, os.Stdout, os.Stderr)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "claims:", err)
		if errors.Is(err, errNotShown) {
			os.Exit(1)
		}
		os.Exit(2)
	}
}

// run writes the report to out, and all that the command prints to log.
func run(ctx context.Context, o options, out, log io.Writer) (err error) {
	dir := o.keep
	if dir == "" {
		if dir, err = os.MkdirTemp("", "claims"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	programs, err := buildAll(ctx, o, dir)
	if err != nil {
		return err
	}
	failed := runCommand(ctx, o.command, filepath.Join(dir, binFolder), log)
	total, err := report(out, programs, o.list)
	switch {
	case err != nil:
		return err
	case total.failed > 0:
		return errors.Join(fmt.Errorf("%w: %d failed", errNotShown, total.failed), failed)
	case failed != nil:
		return fmt.Errorf("%w: %w", errNotShown, failed)
	case total.exercised == 0:
		return fmt.Errorf("%w: the command exercised none", errNotShown)
	}
	return nil
}

func runCommand(ctx context.Context, words []string, bin string, log io.Writer) error {
	name := words[0]
	if built, err := exec.LookPath(filepath.Join(bin, name)); err == nil && !strings.Contains(name, "/") {
		name = built
	}
	cmd := exec.CommandContext(ctx, name, words[1:]...)
	cmd.Env = append(os.Environ(), "CLAIMS_BIN="+bin, "PATH="+bin+string(filepath.ListSeparator)+os.Getenv("PATH"))
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, log, log
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("the command failed: %w", err)
	}
	return nil
}
