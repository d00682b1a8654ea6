// Package corpus reads the folders of C that the benchmarks take as arguments.
package corpus

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/mattn/go-shellwords"
)

// Files returns the absolute paths of the files below a folder that have one of the extensions.
func Files(dir string, extensions ...string) (files []string, err error) {
	if dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}
	if _, err := os.ReadDir(dir); err != nil {
		return nil, err
	}
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && slices.Contains(extensions, filepath.Ext(name)) {
			files = append(files, filepath.Join(dir, name))
		}
		return err
	})
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("%s holds no %s file", dir, strings.Join(extensions, " or "))
	}
	return files, err
}

// Flags returns the macros, include folders and language standard of a file,
// for tools that read no compile commands. They come from the nearest
// compile_flags.txt or compile_commands.json, and hold in any working folder.
func Flags(file string) ([]string, error) {
	for dir := filepath.Dir(file); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if text, err := os.ReadFile(filepath.Join(dir, "compile_flags.txt")); err == nil {
			return portable(dir, strings.FieldsFunc(string(text), func(c rune) bool { return c == '\n' || c == '\r' })), nil
		}
		database := filepath.Join(dir, "compile_commands.json")
		if text, err := os.ReadFile(database); err == nil {
			flags, err := databaseFlags(text, file)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", database, err)
			}
			return flags, nil
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return nil, nil
}

func databaseFlags(database []byte, file string) (flags []string, err error) {
	var entries []struct {
		Directory, File, Command string
		Arguments                []string
	}
	if err := json.Unmarshal(database, &entries); err != nil {
		return nil, err
	}
	for _, e := range entries {
		if absolute(e.Directory, e.File) != file {
			continue
		}
		if e.Arguments == nil {
			e.Arguments, err = shellwords.Parse(e.Command)
		}
		return portable(e.Directory, e.Arguments), err
	}
	return nil, nil
}

func portable(dir string, args []string) (flags []string) {
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if slices.Contains([]string{"-I", "-D", "-U"}, arg) && i+1 < len(args) {
			i++
			arg += args[i]
		}
		switch {
		case strings.HasPrefix(arg, "-I"):
			flags = append(flags, "-I"+absolute(dir, arg[2:]))
		case strings.HasPrefix(arg, "-D"), strings.HasPrefix(arg, "-U"), strings.HasPrefix(arg, "-std="):
			flags = append(flags, arg)
		}
	}
	return flags
}

func absolute(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

var notCode = regexp.MustCompile(`(?ms)/\*.*?\*/|//[^\n]*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|^[ \t]*#(?:/\*.*?\*/|\\\r?\n|[^\n])*`)

// Code returns C text with spaces in place of its comments, literals and
// directives. Offsets and line numbers stay as they are.
func Code(text []byte) string {
	code := slices.Clone(text)
	for _, at := range notCode.FindAllIndex(text, -1) {
		for i := at[0]; i < at[1]; i++ {
			if code[i] != '\n' {
				code[i] = ' '
			}
		}
	}
	return string(code)
}

// Closer returns the offset of the bracket that closes the one at open, or the last offset of the code.
func Closer(code string, open int) int {
	depth := 0
	for i := open; i < len(code); i++ {
		switch code[i] {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return len(code) - 1
}

// Line returns the line of an offset, from 1.
func Line(code string, offset int) int { return strings.Count(code[:offset], "\n") + 1 }
