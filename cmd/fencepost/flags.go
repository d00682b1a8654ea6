package main

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/spf13/pflag"

	"fencepost/analysis"
)

// flags are the options of one command.
type flags struct {
	*pflag.FlagSet
	operands string // as the usage line shows them
}

func newFlags(command, operands string) flags {
	set := pflag.NewFlagSet(command, pflag.ContinueOnError)
	set.SortFlags = false
	set.SetOutput(io.Discard)
	return flags{set, operands}
}

const clangHelp = "the clang at `PATH` (default: clang, or the newest clang-NN)"

// engineOptions declares the options of every command that analyses files.
func (f flags) engineOptions(opts *analysis.Options) {
	f.StringVar(&opts.Clang, "clang", "", clangHelp)
	f.StringVarP(&opts.BuildDir, "build-dir", "p", "", "the `DIR` of compile_commands.json (default: search for it)")
	f.BoolVar(&opts.NoCache, "no-cache", false, "neither read nor write the cache")
	f.StringVar(&opts.CacheDir, "cache-dir", "", "keep the cache in `DIR` (default: in the user's cache folder)")
}

var (
	compilerFlag = regexp.MustCompile(`^unknown shorthand flag: '.' in -(?:[DIUWOfm]|std=|i[a-z]{5})`)
	numberSyntax = regexp.MustCompile(`strconv\..*`)
)

// plainly words what is wrong with the options.
func plainly(err error) string {
	text := err.Error()
	if _, flag, _ := strings.Cut(text, " in "); compilerFlag.MatchString(text) && !strings.HasPrefix(flag, "-format") && flag != "-fix" {
		return "unknown option " + flag + ": compiler flags go after --"
	}
	return numberSyntax.ReplaceAllString(text, "it must be a whole number")
}

// parse returns from least to most operands, and the compiler's flags after "--".
func (a app) parse(f flags, args []string, least, most int) (operands, compiler []string, err error) {
	line := strings.TrimSpace("fencepost " + f.Name() + " " + f.operands)
	if err := f.Parse(args); errors.Is(err, pflag.ErrHelp) {
		fmt.Fprintf(a.stdout, "Usage: %s\n\n%s", line, f.FlagUsages())
		return nil, nil, err
	} else if err != nil {
		return nil, nil, fmt.Errorf("%s\nusage: %s", plainly(err), line)
	}
	operands = f.Args()
	if dash := f.ArgsLenAtDash(); dash >= 0 && most > 0 {
		operands, compiler = operands[:dash], operands[dash:]
	}
	switch {
	case len(operands) < least:
		return nil, nil, fmt.Errorf("%s needs to be told what to look at\nusage: %s", f.Name(), line)
	case len(operands) > most:
		return nil, nil, fmt.Errorf("unexpected argument %q\nusage: %s", operands[most], line)
	}
	return operands, compiler, nil
}
