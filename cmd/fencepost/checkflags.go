package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"fencepost/analysis"
)

// checkCall is what the user asks of `fencepost check`.
type checkCall struct {
	opts                    analysis.Options
	request                 analysis.Request
	format, colour          string
	fix, diff               bool
	baseline, writeBaseline string
}

func (a app) parseCheck(args []string) (*checkCall, error) {
	c := &checkCall{}
	f := newFlags("check", "[options] PATH... [-- compiler flags]")
	f.StringVar(&c.format, "format", "text", "print in `FORMAT`: text, json or sarif")
	f.BoolVar(&c.request.Accesses, "accesses", false, "list every access with its verdict")
	f.BoolVar(&c.opts.Strict, "strict", false, "warn of every access that is not proved safe")
	f.BoolVar(&c.opts.StrictOpen, "strict-open", false, "as --strict, but let an access pass that holds by contract")
	f.BoolVar(&c.fix, "fix", false, "apply the preferred fixes that a second check confirms")
	f.BoolVar(&c.diff, "diff", false, "print those fixes as a patch")
	f.StringVar(&c.baseline, "baseline", "", "leave out the findings recorded in `FILE`")
	f.StringVar(&c.writeBaseline, "write-baseline", "", "record the findings in `FILE`")
	shard := f.String("shard", "", "report only part `I/N` of the files")
	c.declareShared(f)
	var err error
	if c.request.Paths, c.opts.Flags, err = a.parse(f, args, 1, math.MaxInt); err != nil {
		return nil, err
	}
	if f.Changed("shard") {
		if c.request.Shard, c.request.Shards, err = parseShard(*shard); err != nil {
			return nil, err
		}
	}
	return c, c.validate()
}

// declareShared declares the options that `fencepost contracts` has too.
func (c *checkCall) declareShared(f flags) {
	f.IntVarP(&c.opts.Jobs, "jobs", "j", 0, "run `N` jobs at once (default: one for each processor)")
	f.StringVar(&c.colour, "color", "auto", "use colour `WHEN`: auto, always or never")
	f.engineOptions(&c.opts)
}

func parseShard(text string) (shard, shards int, err error) {
	i, n, _ := strings.Cut(text, "/")
	shard, errI := strconv.Atoi(i)
	shards, errN := strconv.Atoi(n)
	if errI != nil || errN != nil || shard < 1 || shard > shards {
		return 0, 0, fmt.Errorf("--shard must be I/N with I from 1 to N, as in 2/4, not %q", text)
	}
	return shard, shards, nil
}

func (c *checkCall) validate() error {
	switch {
	case !slices.Contains([]string{"text", "json", "sarif"}, c.format):
		return fmt.Errorf("--format must be text, json or sarif, not %q", c.format)
	case !slices.Contains([]string{"auto", "always", "never"}, c.colour):
		return fmt.Errorf("--color must be auto, always or never, not %q", c.colour)
	case c.opts.Jobs < 0:
		return errors.New("-j cannot be negative")
	case c.diff && c.format != "text":
		return fmt.Errorf("--diff prints a patch, so it cannot be used with --format %s, which lists the fixes itself", c.format)
	case c.writeBaseline != "" && (c.request.Shards > 0 || c.fix || c.diff || c.baseline != ""):
		return errors.New("--write-baseline records a whole check, so it cannot be used with --shard, --fix, --diff or --baseline")
	}
	return nil
}
