package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
)

// repository is the absolute path of a git directory. It is only read.
type repository string

// findRepository looks in root for owner/name, owner+name and name, and then one folder deeper.
func findRepository(root, repo string) (repository, error) {
	names := []string{repo, strings.Replace(repo, "/", "+", 1), path.Base(repo)}
	var dirs, deeper []string
	for _, name := range names {
		dir := filepath.Join(root, name)
		dirs = append(dirs, dir, dir+".git")
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			deeper = append(deeper, filepath.Join(dir, entry.Name()))
		}
	}
	for _, dir := range append(dirs, deeper...) {
		if exists(dir, ".git") {
			return repository(filepath.Join(dir, ".git")), nil
		}
		if exists(dir, "HEAD") && exists(dir, "objects") {
			return repository(dir), nil
		}
	}
	return "", fmt.Errorf("%s holds no git repository named %s", root, strings.Join(names, " or "))
}

func exists(dir, name string) bool {
	_, err := os.Stat(filepath.Join(dir, name))
	return err == nil
}

func (r repository) git(ctx context.Context, args ...string) *exec.Cmd {
	return exec.CommandContext(ctx, "git", append([]string{"--git-dir=" + string(r)}, args...)...)
}

// exportFix writes the trees of a bug's fix and of its parent, with the empty headers.
func (r repository) exportFix(ctx context.Context, b bug, before, after string) error {
	if out, err := r.git(ctx, "cat-file", "-e", b.commit+"^{commit}").CombinedOutput(); err != nil {
		return fmt.Errorf("cannot find commit %s in %s: %s", b.commit, r, cause(out, err))
	}
	if r.git(ctx, "cat-file", "-e", b.commit+"^").Run() != nil {
		return fmt.Errorf("commit %s has no parent in %s; the clone may be shallow", b.commit, r)
	}
	if err := r.export(ctx, b.commit+"^", before, b.headers); err != nil {
		return err
	}
	return r.export(ctx, b.commit, after, b.headers)
}

// export goes through an index of its own, since git archive leaves out the files marked export-ignore.
func (r repository) export(ctx context.Context, commit, dir string, headers []string) (err error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	files, err := r.storedFiles(ctx, commit)
	if err != nil {
		return err
	}
	for _, args := range [][]string{{"read-tree", commit}, {"checkout-index", "-z", "--stdin"}} {
		cmd := r.git(ctx, append([]string{"--work-tree=" + dir}, args...)...)
		cmd.Dir, cmd.Stdin = dir, strings.NewReader(files)
		cmd.Env = append(cmd.Environ(), "GIT_INDEX_FILE="+dir+".index")
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("exporting %s: %s", commit, cause(out, err))
		}
	}
	root, err := os.OpenRoot(dir) // the tree may hold links that lead out of it
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, root.Close()) }()
	for _, header := range headers {
		if err := errors.Join(root.MkdirAll(filepath.Dir(header), 0o700), root.WriteFile(header, nil, 0o600)); err != nil {
			return err
		}
	}
	return nil
}

// storedFiles lists the files of a commit, each ended by a zero byte. A copy of a repository
// may lack its largest ones; they are left out, and the compiler tells if it needs one.
func (r repository) storedFiles(ctx context.Context, commit string) (string, error) {
	out, err := r.git(ctx, "ls-tree", "-r", "-l", "-z", "--full-tree", commit).Output()
	if err != nil {
		return "", fmt.Errorf("listing the files of %s: %w", commit, err)
	}
	var files strings.Builder
	for entry := range strings.SplitAfterSeq(string(out), "\x00") {
		if facts, name, _ := strings.Cut(entry, "\t"); !strings.HasSuffix(facts, " BAD") {
			files.WriteString(name)
		}
	}
	return files.String(), nil
}

// cause picks the line of a failed command's output that says most.
func cause(output []byte, err error) string {
	for line := range strings.Lines(string(output)) {
		if strings.Contains(line, "error:") {
			return strings.TrimSpace(line)
		}
	}
	if line, _, _ := strings.Cut(strings.TrimSpace(string(output)), "\n"); line != "" {
		return line
	}
	return err.Error()
}
