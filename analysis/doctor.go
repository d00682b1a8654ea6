package analysis

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"fencepost/analysis/internal/front/build"
	"fencepost/analysis/internal/front/config"
)

// Diagnosis is one choice that a check would make, or why it cannot be made.
type Diagnosis struct {
	Topic   string // "clang", "configuration", "compile command", "compilation", "proofs" or "cache"
	Summary string
	Details []string
	Failed  bool
}

// Doctor says how a file would be checked, and tries to compile it. For a folder,
// or the working folder if file is empty, it takes the first C file there.
func Doctor(ctx context.Context, opts Options, file string) []Diagnosis {
	d := &doctor{opts: opts, resolver: build.NewResolver(opts.BuildDir)}
	clang, err := build.FindClang(ctx, opts.Clang)
	if d.ok("clang", err) {
		d.add("clang", fmt.Sprintf("%s, version %d", clang.Path, clang.Major))
	}
	if cmds := d.commands(file); clang != nil {
		for _, cmd := range cmds {
			d.compile(ctx, clang, cmd)
		}
	}
	d.cache()
	return d.found
}

type doctor struct {
	opts     Options
	resolver *build.Resolver
	found    []Diagnosis
}

const commandTopic = "compile command"

func (d *doctor) add(topic, summary string, details ...string) {
	d.found = append(d.found, Diagnosis{Topic: topic, Summary: summary, Details: details})
}

// ok records err, if there is one.
func (d *doctor) ok(topic string, err error, details ...string) bool {
	if err != nil {
		d.found = append(d.found, Diagnosis{Topic: topic, Summary: err.Error(), Details: details, Failed: true})
	}
	return err == nil
}

func (d *doctor) commands(file string) []build.Command {
	workDir, err := os.Getwd()
	if !d.ok(commandTopic, err) {
		return nil
	}
	if !filepath.IsAbs(file) {
		file = filepath.Join(workDir, file)
	}
	info, err := os.Stat(file)
	if err != nil {
		d.ok(commandTopic, fmt.Errorf("cannot read %s: %w", file, errors.Unwrap(err)))
		return nil
	}
	if info.IsDir() {
		if file = d.firstFile(file); file == "" {
			return nil
		}
	}
	cfg := d.configuration(filepath.Dir(file))
	var notes []string
	if cfg.Excludes(file) {
		notes = append(notes, "the configuration excludes this file")
	}
	if build.IsHeader(file) {
		if includer := d.resolver.Includer(file); includer != "" {
			notes, file = append(notes, filepath.Base(file)+" is analysed through this file, which includes it"), includer
		}
	}
	cmds, err := d.resolver.CommandsIn(cfg.BuildDir, file)
	d.ok(commandTopic, err)
	for i, cmd := range cmds {
		cmd.Harmless = cfg.Harmless
		cmds[i] = cmd.With(cfg.Dir, cfg.Flags).With(workDir, d.opts.Flags)
		d.describe(cmds[i], notes)
	}
	return cmds
}

func (d *doctor) firstFile(dir string) string {
	var skip func(string) bool
	if cfg, err := config.Load(dir); err == nil {
		skip = cfg.Excludes
	}
	files, err := d.resolver.Files(dir, skip)
	if len(files) > 0 {
		return files[0]
	}
	d.configuration(dir)
	if d.ok(commandTopic, err) {
		d.add(commandTopic, "none is needed: there is no C file in "+dir)
	}
	return ""
}

func (d *doctor) configuration(dir string) *config.Config {
	cfg, err := config.Load(dir)
	switch {
	case !d.ok("configuration", err):
		return &config.Config{}
	case cfg.Path == "":
		d.add("configuration", "the defaults: there is no .fencepost.yaml in "+dir+" or above")
	default:
		d.add("configuration", cfg.Path)
	}
	return cfg
}

func (d *doctor) describe(cmd build.Command, notes []string) {
	details := append([]string{"folder: " + cmd.Dir, "flags: " + shellWords(cmd.Flags)}, notes...)
	if len(cmd.Dropped) > 0 {
		details = append(details, "not passed on: "+strings.Join(cmd.Dropped, " "))
	}
	origin := "from " + cmd.Source
	switch {
	case cmd.Source == "":
		origin = "guessed"
		details = append(details, "for the real flags, have the build write a compile_commands.json: "+build.DatabaseRecipes)
	case cmd.Donor != "":
		origin = "borrowed from " + cmd.Donor + ", since " + cmd.Source + " does not list it"
	}
	d.add(commandTopic, "for "+cmd.File+", "+origin, details...)
}

func shellWords(words []string) string {
	if len(words) == 0 {
		return "none"
	}
	var b strings.Builder
	for _, word := range words {
		if strings.ContainsAny(word, " \t") {
			word = strconv.Quote(word)
		}
		b.WriteString(" " + word)
	}
	return b.String()[1:]
}

func (d *doctor) compile(ctx context.Context, clang *build.Clang, cmd build.Command) {
	out, err := clang.Compile(ctx, cmd, nil, func(io.Reader) error { return nil })
	if d.ok("compilation", err, out.Repairs...) {
		d.add("compilation", fmt.Sprintf("clang accepts it (headers: %d of the project, %d of the system)",
			len(out.Headers), len(out.SystemHeaders)), out.Repairs...)
	}
	if err == nil && out.Mismatch != "" {
		d.add("proofs", "none, since "+out.Mismatch,
			"findings are still reported; list a flag that does not change the code under `harmless-flags` in .fencepost.yaml")
	}
}

func (d *doctor) cache() {
	if d.opts.NoCache {
		d.add("cache", "off")
		return
	}
	dir, err := cacheDir(d.opts)
	if err == nil {
		err = writable(dir)
	}
	if d.ok("cache", err, "checks still work, but reuse nothing; choose another folder with --cache-dir") {
		d.add("cache", dir)
	}
}

func writable(dir string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	probe, err := os.MkdirTemp(dir, "probe-")
	if err != nil {
		return err
	}
	return os.Remove(probe)
}
