package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"fencepost/bench/internal/corpus"
	"fencepost/bench/internal/peers"
)

// file is a C file of a program.
type file struct {
	program string // its folder
	path    string
	text    []byte
	flags   []string
}

type mutant struct {
	*file
	edit
	kind string
}

func (m mutant) mutated() []byte {
	return slices.Concat(m.file.text[:m.start], []byte(m.edit.text), m.file.text[m.end:])
}

func (m mutant) String() string {
	start := bytes.LastIndexByte(m.file.text[:m.start], '\n') + 1
	line := func(text []byte) string {
		first, _, _ := strings.Cut(string(text[start:]), "\n")
		return strings.Join(strings.Fields(first), " ")
	}
	return fmt.Sprintf("%s:%d: %s: `%s` to `%s`", m.path, corpus.Line(string(m.file.text), m.start), m.kind, line(m.file.text), line(m.mutated()))
}

func readProgram(dir string) (files []*file, err error) {
	paths, err := corpus.Files(dir, ".c")
	if err != nil {
		return nil, err
	}
	for _, path := range paths {
		f := &file{program: dir, path: path}
		if f.text, err = os.ReadFile(path); err != nil {
			return nil, err
		}
		if f.flags, err = corpus.Flags(path); err != nil {
			return nil, err
		}
		f.flags = append([]string{"-I" + filepath.Dir(path)}, f.flags...)
		files = append(files, f)
	}
	return files, nil
}

// candidates orders the mutants of a kind at random, but with the programs
// taking turns, so that the largest one does not fill the sample.
func candidates(programs [][]*file, k kind, seed uint64) (ordered []mutant) {
	random := rand.New(rand.NewPCG(seed, 0))
	queues := make([][]mutant, len(programs))
	for i, files := range programs {
		for _, f := range files {
			for _, e := range k.find(corpus.Code(f.text)) {
				queues[i] = append(queues[i], mutant{f, e, k.name})
			}
		}
		random.Shuffle(len(queues[i]), func(a, b int) { queues[i][a], queues[i][b] = queues[i][b], queues[i][a] })
	}
	random.Shuffle(len(queues), func(a, b int) { queues[a], queues[b] = queues[b], queues[a] })
	for turn := 0; len(queues) > 0; turn++ {
		queues = slices.DeleteFunc(queues, func(q []mutant) bool { return len(q) == turn })
		for _, q := range queues {
			ordered = append(ordered, q[turn])
		}
	}
	return ordered
}

// sample returns the first n candidates that compile, and to other code than their file does.
func (b *bench) sample(ctx context.Context, candidates []mutant, n int) (chosen []mutant, err error) {
	for _, m := range candidates {
		if len(chosen) == n {
			break
		}
		before, err := b.compiled(ctx, m.file, m.file.text)
		if err != nil {
			return nil, err
		}
		after, err := b.compiled(ctx, m.file, m.mutated())
		if err != nil {
			return nil, err
		}
		if before != "" && after != "" && before != after {
			chosen = append(chosen, m)
		}
	}
	return chosen, nil
}

// compiled returns a digest of the code that a text compiles to; empty if it does not compile.
func (b *bench) compiled(ctx context.Context, f *file, text []byte) (string, error) {
	return remember(b.store, []any{b.clang, f.flags, text}, func() (string, error) {
		cmd := exec.CommandContext(ctx, b.clang, append(peers.ClangFlags(f.flags), "-w", "-S", "-emit-llvm", "-o", "-", "-x", "c", "-")...)
		cmd.Stdin = bytes.NewReader(text)
		code, err := cmd.Output()
		if err != nil && cmd.ProcessState != nil && cmd.ProcessState.ExitCode() == 1 {
			return "", nil
		}
		sum := sha256.Sum256(code)
		return hex.EncodeToString(sum[:]), err
	})
}
