package build

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fencepost/internal/textfile"
)

// The names of the files that hold compile commands.
const (
	databaseName = "compile_commands.json"
	flagsName    = "compile_flags.txt"
)

// DatabaseRecipes tells users how to get a database.
const DatabaseRecipes = "`cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON`, `meson setup build` or `bear -- make`"

const maxDatabaseSize = 512 << 20

// database is a compile_commands.json, or a compile_flags.txt. It is immutable.
type database struct {
	path    string
	shared  []string            // the flags of a compile_flags.txt
	entries map[string][]entry  // for C files, by real path
	below   map[string][]string // by folder, the sorted keys of entries at any depth in it
}

// entry is parsed only when its file is asked for.
type entry struct {
	Directory string   `json:"directory"`
	File      string   `json:"file"`
	Command   string   `json:"command"`
	Arguments []string `json:"arguments"`
	Output    string   `json:"output"`
}

func (e *entry) restoreRawBytes() {
	fields := []*string{&e.Directory, &e.File, &e.Command, &e.Output}
	for i := range e.Arguments {
		fields = append(fields, &e.Arguments[i])
	}
	for _, field := range fields {
		*field = restoreRawBytes(*field)
	}
}

func loadDatabase(path string) (*database, error) {
	text, err := textfile.Read(path, maxDatabaseSize)
	if err != nil {
		return nil, err
	}
	db := &database{path: path}
	if filepath.Ext(path) == ".txt" {
		db.shared = parseFlagsFile(string(text))
		return db, nil
	}
	hidden := hideRawBytes(text)
	var entries []entry
	if err := json.Unmarshal(hidden, &entries); err != nil {
		return nil, describeJSON(path, hidden, err)
	}
	db.entries, db.below = map[string][]entry{}, map[string][]string{}
	home := filepath.Dir(realPath(path))
	for i, e := range entries {
		if e.File == "" || e.Command == "" && len(e.Arguments) == 0 {
			return nil, fmt.Errorf(`%s: entry %d needs "file", and "command" or "arguments"`, path, i+1)
		}
		if filepath.Ext(e.File) == ".c" {
			if len(hidden) != len(text) {
				e.restoreRawBytes()
			}
			e.Directory = absolute(home, e.Directory)
			e.File = absolute(e.Directory, e.File)
			key := realPath(e.File)
			db.entries[key] = append(db.entries[key], e)
		}
	}
	for file := range db.entries {
		for dir := range parents(filepath.Dir(file)) {
			db.below[dir] = append(db.below[dir], file)
		}
	}
	for _, files := range db.below {
		slices.Sort(files)
	}
	return db, nil
}

func describeJSON(path string, text []byte, err error) error {
	const advice = "have the build write it again"
	if len(bytes.TrimSpace(text)) == 0 {
		return fmt.Errorf("%s is empty: %s", path, advice)
	}
	offset, problem := int64(0), err.Error()
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = syntax.Offset
	} else if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset, problem = mismatch.Offset, fmt.Sprintf("%q cannot be a JSON %s", mismatch.Field, mismatch.Value)
		if mismatch.Field == "" {
			problem = "expected a list of entries, each an object"
		}
	}
	line, column := textfile.Position(text, int(offset)-1)
	return fmt.Errorf("%s:%d:%d: %s: %s", path, line, column, problem, advice)
}

// parseFlagsFile reads one flag a line.
func parseFlagsFile(text string) []string {
	var flags []string
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			flags = append(flags, SplitFlags(line)...)
		}
	}
	return flags
}

// commands returns the different ways in which the entries of key compile, applied to file.
func (db *database) commands(key, file string) ([]Command, error) {
	var cmds []Command
	for _, e := range db.entries[key] {
		words := e.Arguments
		if len(words) == 0 {
			var err error
			if words, err = splitCommand(e.Command); err != nil {
				return nil, fmt.Errorf("%s: the command for %s has a quote that is not closed", db.path, e.File)
			}
		}
		if slices.Contains(words, "-cc1") && len(db.entries[key]) > 1 {
			continue // Bear also records the compiler's own child
		}
		cmd := parseCommand(e.Directory, words)
		cmd.File, cmd.Source = file, db.path
		if e.Output != "" {
			cmd.Object = absolute(e.Directory, e.Output)
		}
		if !slices.ContainsFunc(cmds, cmd.sameCode) {
			cmds = append(cmds, cmd)
		}
	}
	return cmds, nil
}

// neighbour returns the key of the entry that a file without one borrows: of those
// in the nearest folder, the least deep, and then the most alike in name.
func (db *database) neighbour(file string) string {
	name := filepath.Base(file)
	for dir := range parents(filepath.Dir(file)) {
		best, bestScore := "", 0
		for _, other := range db.below[dir] {
			alike, base := 0, filepath.Base(other)
			for alike < min(len(name), len(base)) && name[alike] == base[alike] {
				alike++
			}
			if score := alike - 1000*strings.Count(other, string(filepath.Separator)); best == "" || score > bestScore {
				best, bestScore = other, score
			}
		}
		if best != "" {
			return best
		}
	}
	return ""
}
