package build

import (
	"embed"
	"fmt"
	"os"
	"path/filepath"
)

//go:embed headers
var builtinHeaders embed.FS

// standIns is a temporary folder of headers that make up for those of the build's compiler.
type standIns struct {
	dir      string
	borrowed string // an installed header that one of them includes
}

// add writes a header, and returns its path. Without a text it is the one in the folder headers.
func (s *standIns) add(name string, text []byte) (path string, err error) {
	if s.dir == "" {
		if s.dir, err = os.MkdirTemp("", "fencepost-"); err == nil {
			s.dir, err = filepath.Abs(s.dir)
		}
	}
	if text == nil && err == nil {
		text, err = builtinHeaders.ReadFile("headers/" + filepath.Base(name))
	}
	if path = filepath.Join(s.dir, name); err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o700)
	}
	if err == nil {
		err = os.WriteFile(path, text, 0o600)
	}
	if err != nil {
		return "", fmt.Errorf("cannot write a temporary header for clang: %w", err)
	}
	return path, nil
}

func (s *standIns) holds(path string) bool { return s.dir != "" && within(s.dir, path) }

func (s *standIns) remove() {
	if s.dir != "" {
		_ = os.RemoveAll(s.dir)
	}
}

// useGCCTypes gives clang the integer types of the build's gcc, if they are not its own.
func (a *attempt) useGCCTypes() error {
	family := gccTypes(a.cmd)
	if family == "" {
		return nil
	}
	types, err := a.standIns.add("types.h", nil)
	if err != nil {
		return err
	}
	a.before = append(a.before, "-D"+Marker+family, "-imacros", types)
	if lastOf(a.cmd.Flags, "-nostdinc", "-nobuiltininc") != "" {
		return nil
	}
	stdint, err := a.standIns.add("gcc/stdint.h", nil)
	a.after = append(a.after, "-isystem", filepath.Dir(stdint))
	return err
}

// gccMalloc lets clang read gcc's omp.h, whose attribute names the function that frees.
const gccMalloc = "-D__malloc__(...)=__malloc__"

// gccOpenMP matches where gcc keeps its omp.h, among headers that clang must not see.
var gccOpenMP = "/usr/lib*/gcc/" + hostArchitecture + "*/*/include/omp.h"

// supplyOpenMP makes up for a missing omp.h, and reports whether it could.
func (a *attempt) supplyOpenMP() bool {
	if lastOf(a.after, gccMalloc) != "" {
		return false
	}
	var text []byte
	note := "used a built-in omp.h, since none is installed"
	if found, _ := filepath.Glob(gccOpenMP); len(found) > 0 && targetOf(a.cmd.Flags) == "" {
		header := found[len(found)-1]
		text, note, a.standIns.borrowed = []byte(includeLine(header)), "used "+header, header
	}
	path, err := a.standIns.add("openmp/omp.h", text)
	if err != nil {
		return false
	}
	a.after, a.repairs = append(a.after, gccMalloc, "-idirafter", filepath.Dir(path)), append(a.repairs, note)
	return true
}
