package cache

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

const (
	roomy     = 1 << 30
	writerEnv = "CACHE_TEST_WRITER"
	valueSize = 1 << 20
)

// TestMain turns the test binary into a process that writes one key for ever.
func TestMain(m *testing.M) {
	dir := os.Getenv(writerEnv)
	if dir == "" {
		os.Exit(m.Run())
	}
	store := Open(dir, roomy)
	for i := 0; ; i++ {
		if _, err := fmt.Println(store.Put(Key{1}, bytes.Repeat([]byte{byte(i)}, valueSize))); err != nil {
			return
		}
	}
}

// startWriter returns once the writer has stored its first value.
func startWriter(t *testing.T, dir string) (kill func()) {
	t.Helper()
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), writerEnv+"="+dir)
	out, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	kill = func() { _, _ = cmd.Process.Kill(), cmd.Wait() }
	t.Cleanup(kill)
	if line, _ := bufio.NewReader(out).ReadString('\n'); line != "<nil>\n" {
		t.Fatalf("the writer's first Put: %q", line)
	}
	return kill
}

func wantWholeValue(t *testing.T, store *Store) {
	t.Helper()
	data, ok := store.Get(Key{1})
	if !ok || len(data) != valueSize || bytes.Count(data, data[:1]) != valueSize {
		t.Fatalf("got %d bytes (found: %v), want one writer's whole value", len(data), ok)
	}
}

func put(t *testing.T, store *Store, key Key, data []byte) {
	t.Helper()
	if err := store.Put(key, data); err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, path string, data []byte, age time.Duration) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	backdate(t, path, age)
}

func backdate(t *testing.T, path string, age time.Duration) {
	t.Helper()
	if err := os.Chtimes(path, time.Time{}, time.Now().Add(-age)); err != nil {
		t.Fatal(err)
	}
}

func TestLastPutWins(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "not", "there")
	put(t, Open(dir, roomy), Key{1}, []byte("old"))
	put(t, Open(dir, roomy), Key{1}, []byte("new"))
	if data, ok := Open(dir, roomy).Get(Key{1}); !ok || string(data) != "new" {
		t.Errorf("got %q, %v", data, ok)
	}
	if _, ok := Open(dir, roomy).Get(Key{2}); ok {
		t.Error("found a key that was never put")
	}
}

func TestDamageIsAMiss(t *testing.T) {
	store := Open(t.TempDir(), roomy)
	put(t, store, Key{1}, []byte("some value"))
	entry, err := os.ReadFile(store.path(Key{1}))
	if err != nil {
		t.Fatal(err)
	}
	damaged := [][]byte{append(bytes.Clone(entry), 0)}
	for i := range entry {
		flipped := bytes.Clone(entry)
		flipped[i] ^= 1
		damaged = append(damaged, flipped, entry[:i])
	}
	for _, content := range damaged {
		write(t, store.path(Key{1}), content, 0)
		if data, ok := store.Get(Key{1}); ok {
			t.Fatalf("the entry %q gave %q", content, data)
		}
	}
	write(t, store.path(Key{2}), entry, 0)
	if _, ok := store.Get(Key{2}); ok {
		t.Error("an entry was found under another's name")
	}
}

func TestKilledWriterLeavesAWholeEntry(t *testing.T) {
	dir := t.TempDir()
	for attempt := 0; ; attempt++ {
		kill := startWriter(t, dir)
		time.Sleep(time.Duration(attempt%20) * 100 * time.Microsecond)
		kill()
		wantWholeValue(t, Open(dir, roomy))
		if partial, _ := filepath.Glob(filepath.Join(dir, "*"+tempSuffix)); len(partial) > 0 {
			return
		}
		if attempt == 500 {
			t.Fatal("no kill fell inside a write")
		}
	}
}

func TestProcessesShareAFolder(t *testing.T) {
	dir := t.TempDir()
	startWriter(t, dir)
	startWriter(t, dir)
	for range 100 {
		wantWholeValue(t, Open(dir, roomy))
	}
}

func TestUnwritableFolderIsAnErrorAndAMiss(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	write(t, file, nil, 0) // unlike permissions, this also stops the superuser
	store := Open(filepath.Join(file, "cache"), roomy)
	if store.Put(Key{1}, []byte("x")) == nil {
		t.Error("Put reported no error")
	}
	if _, ok := store.Get(Key{1}); ok {
		t.Error("Get found what was not stored")
	}
}

func TestFailedPutLeavesNoPartialFile(t *testing.T) {
	store := Open(t.TempDir(), roomy)
	if err := os.MkdirAll(filepath.Join(store.path(Key{1}), "in the way"), 0o700); err != nil {
		t.Fatal(err)
	}
	if store.Put(Key{1}, []byte("x")) == nil {
		t.Error("Put reported no error")
	}
	if partial, _ := filepath.Glob(filepath.Join(store.dir, "*"+tempSuffix)); len(partial) > 0 {
		t.Errorf("left %v", partial)
	}
}

func TestBudgetHoldsOverShortRuns(t *testing.T) {
	const budget = 1 << 20
	dir, favourite := t.TempDir(), Key{0}
	for i := range 200 {
		store, key := Open(dir, budget), Key{byte(i)}
		put(t, store, key, make([]byte, 20_000))
		backdate(t, store.path(key), time.Duration(300-i)*time.Hour)
		if _, ok := store.Get(favourite); !ok {
			t.Fatalf("an entry in use was removed after %d puts", i)
		}
		entries, _ := filepath.Glob(filepath.Join(dir, "*"+entrySuffix))
		if size := len(entries) * (20_000 + sumSize); size > budget {
			t.Fatalf("%d bytes after %d puts", size, i)
		}
	}
	if _, ok := Open(dir, budget).Get(Key{199}); !ok {
		t.Error("the newest entry was removed")
	}
	if Open(dir, budget).Put(Key{1, 1}, make([]byte, budget)) == nil {
		t.Error("an entry as large as the budget was taken")
	}
}

func TestTrimRemovesOnlyItsOwnLeftovers(t *testing.T) {
	store := Open(t.TempDir(), 1<<16)
	stem := filepath.Join(store.dir, fmt.Sprintf("%x", Key{7}))
	files := []struct {
		path  string
		age   time.Duration
		stays bool
	}{
		{stem + ".1" + tempSuffix, time.Hour, false},
		{stem + ".2" + tempSuffix, 0, true},
		{filepath.Join(store.dir, "diary"+entrySuffix), time.Hour, true},
	}
	for _, f := range files {
		write(t, f.path, make([]byte, 1<<17), f.age)
	}
	store.trim()
	for _, f := range files {
		if _, err := os.Stat(f.path); (err == nil) != f.stays {
			t.Errorf("%s: %v, want it to stay: %v", f.path, err, f.stays)
		}
	}
}
