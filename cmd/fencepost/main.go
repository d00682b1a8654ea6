// Command fencepost finds out-of-bounds memory accesses in C, as a language
// server and on the command line.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/pflag"

	"fencepost/analysis"
)

// The exit statuses.
const (
	exitClean    = 0
	exitFindings = 1
	exitTrouble  = 2 // a wrong call, or a file that could not be analysed
)

const usage = `Fencepost finds out-of-bounds memory accesses in C.

Usage:
  fencepost check [options] PATH... [-- compiler flags]   check files and folders
  fencepost contracts [options] PATH...                   list the contracts, each with its source and whether it is proved
  fencepost explain FILE:LINE[:COLUMN]                    say what is known at a position
  fencepost reproduce FILE:LINE[:COLUMN]                  print a C program that shows a finding under the sanitizers
  fencepost doctor [FILE]                                 show how a file would be compiled, and what is wrong
  fencepost serve                                         run the language server on standard input and output
  fencepost version

Run "fencepost COMMAND --help" for a command's options.
`

// app holds the streams of one run.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
}

func main() {
	// A signal cancels the work, so that clang is ended and temporary files go. A second one ends us.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop)
	os.Exit(app{os.Stdin, os.Stdout, os.Stderr}.run(ctx, os.Args[1:]))
}

func (a app) run(ctx context.Context, args []string) int {
	if len(args) == 0 {
		fmt.Fprint(a.stderr, usage)
		return exitTrouble
	}
	status, err := a.dispatch(ctx, args[0], args[1:])
	switch {
	case errors.Is(err, pflag.ErrHelp):
		return exitClean
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(a.stderr, "fencepost: interrupted")
	case err != nil:
		fmt.Fprintln(a.stderr, "fencepost:", printableLines(shortPaths(err.Error())))
	}
	return status
}

func (a app) dispatch(ctx context.Context, command string, args []string) (int, error) {
	switch command {
	case "check":
		return a.check(ctx, args)
	case "contracts":
		return a.contracts(ctx, args)
	case "explain":
		return a.explain(ctx, args)
	case "reproduce":
		return a.reproduce(ctx, args)
	case "doctor":
		return a.doctor(ctx, args)
	case "serve":
		return a.serve(ctx, args)
	case "version", "--version":
		if _, _, err := a.parse(newFlags("version", ""), args, 0, 0); err != nil {
			return exitTrouble, err
		}
		fmt.Fprintln(a.stdout, "fencepost", analysis.Version())
		return exitClean, nil
	case "help", "--help", "-h":
		if command == "help" && len(args) > 0 {
			return a.dispatch(ctx, args[0], []string{"--help"})
		}
		fmt.Fprint(a.stdout, usage)
		return exitClean, nil
	}
	return exitTrouble, fmt.Errorf("unknown command %q: use check, contracts, explain, reproduce, doctor, serve or version", command)
}
