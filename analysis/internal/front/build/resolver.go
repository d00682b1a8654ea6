package build

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Resolver finds the compile commands of files. Its answers follow the files on
// disk as they change. It is safe for concurrent use.
type Resolver struct {
	buildDir string

	databases fileCache[*database]
	listings  fileCache[[]string] // the likely build folders in a folder
	outlines  fileCache[outline]
}

// NewResolver returns a resolver that uses the database in buildDir, or searches
// for one if that is empty.
func NewResolver(buildDir string) *Resolver { return &Resolver{buildDir: buildDir} }

// Commands returns at least one command for the absolute path of a C file: more
// if the database compiles it in several ways. For a header, ask [Resolver.Includer] first.
func (r *Resolver) Commands(file string) ([]Command, error) { return r.CommandsIn(r.buildDir, file) }

// CommandsIn is [Resolver.Commands] with a build folder, as from the project's
// configuration, to use if the resolver has none of its own.
func (r *Resolver) CommandsIn(buildDir, file string) ([]Command, error) {
	key := realPath(file)
	paths, err := r.databasesFor(buildDir, file, key)
	if err != nil {
		return nil, err
	}
	var lender *database
	for _, path := range paths {
		db, err := r.databases.get(path, loadDatabase)
		if err != nil {
			return nil, err
		}
		if db.entries == nil && lender == nil {
			dir := filepath.Dir(path)
			return []Command{Command{File: file, Dir: dir, Source: path}.With(dir, db.shared)}, nil
		}
		if cmds, err := db.commands(key, file); err != nil || len(cmds) > 0 {
			return cmds, err
		}
		if lender == nil && len(db.entries) > 0 {
			lender = db
		}
	}
	return borrow(lender, file, key, buildDir != "" || r.buildDir != "")
}

func borrow(db *database, file, key string, named bool) ([]Command, error) {
	guessed := guess(file)
	if db == nil {
		return []Command{guessed}, nil
	}
	donor := db.neighbour(key)
	if root := realPath(guessed.Root); !named && isDir(filepath.Join(root, ".git")) &&
		!within(root, donor) && !within(root, realPath(db.path)) {
		return []Command{guessed}, nil // the database is another project's
	}
	cmds, err := db.commands(donor, file)
	if err != nil || len(cmds) == 0 {
		return []Command{guessed}, err
	}
	cmd := cmds[0]
	cmd.Donor, cmd.Object, cmd.Root = donor, "", guessed.Root
	return []Command{cmd}, nil
}

// databasesFor lists the databases that may know file, the nearest first.
func (r *Resolver) databasesFor(buildDir, file, target string) ([]string, error) {
	if r.buildDir != "" {
		buildDir = r.buildDir
	}
	if buildDir != "" {
		path, err := NamedDatabase(buildDir)
		return []string{path}, err
	}
	var paths []string
	for _, start := range slices.Compact([]string{file, target}) {
		for dir := range parents(filepath.Dir(start)) {
			// A database in the folder for temporary files belongs to some other project.
			if dir == filepath.Clean(os.TempDir()) && dir != filepath.Dir(start) {
				break
			}
			builds, _ := r.listings.get(dir, buildFolders)
			for _, folder := range append([]string{dir}, builds...) {
				paths = append(paths, filepath.Join(folder, databaseName))
			}
			paths = append(paths, filepath.Join(dir, flagsName))
			for _, folder := range builds { // presets write to build/NAME or out/build/NAME
				paths = append(paths, r.nestedDatabases(folder)...)
			}
		}
	}
	return slices.DeleteFunc(paths, func(path string) bool { return !isFile(path) }), nil
}

func (r *Resolver) nestedDatabases(folder string) []string {
	if name := filepath.Base(folder); name != "build" && name != "out" || isFile(filepath.Join(folder, databaseName)) {
		return nil
	}
	if inner := filepath.Join(folder, "build"); isDir(inner) {
		folder = inner
	}
	var paths []string
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if entry.IsDir() {
			paths = append(paths, filepath.Join(folder, entry.Name(), databaseName))
		}
	}
	return paths
}

// NamedDatabase returns the database that the user means by a folder or a file.
func NamedDatabase(buildDir string) (string, error) {
	dir, err := filepath.Abs(buildDir)
	if err != nil {
		return "", err
	}
	for _, path := range []string{dir, filepath.Join(dir, databaseName), filepath.Join(dir, flagsName)} {
		if isFile(path) {
			return path, nil
		}
	}
	return "", fmt.Errorf("there is no %s in %s: have the build write one with %s", databaseName, buildDir, DatabaseRecipes)
}

func buildFolders(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var folders []string
	for _, entry := range entries {
		name := entry.Name()
		if !entry.Type().IsRegular() && (strings.HasPrefix(name, "build") || name == "out" || name == "_build" ||
			strings.HasPrefix(name, "cmake-build-")) {
			folders = append(folders, filepath.Join(dir, name))
		}
	}
	return folders, err
}
