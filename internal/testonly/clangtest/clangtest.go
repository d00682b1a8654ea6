// Package clangtest finds the clang versions that tests run with.
package clangtest

import (
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
)

// Env names the environment variable that lists the versions to test, as in "16,19".
const Env = "FENCEPOST_TEST_CLANG"

// Versions returns the major versions to test: 14 and 22, or those in [Env].
func Versions(t testing.TB) []int {
	t.Helper()
	fields := strings.Fields(strings.ReplaceAll(os.Getenv(Env), ",", " "))
	if len(fields) == 0 {
		return []int{14, 22}
	}
	versions := make([]int, len(fields))
	for i, field := range fields {
		v, err := strconv.Atoi(field)
		if err != nil {
			t.Fatalf("%s must list major versions, as in 14,22; it has %q", Env, field)
		}
		versions[i] = v
	}
	return versions
}

// Path returns the path of clang in one major version.
func Path(t testing.TB, version int) string {
	t.Helper()
	name := "clang-" + strconv.Itoa(version)
	path, err := exec.LookPath(name)
	if err != nil {
		t.Fatalf("%s is missing: run `sudo apt-get install %[1]s`, or list the versions you have in %s", name, Env)
	}
	return path
}

// Newest returns the path of the newest clang of [Versions], for tests that need only one.
func Newest(t testing.TB) string {
	t.Helper()
	newest := 0
	for _, v := range Versions(t) {
		newest = max(newest, v)
	}
	return Path(t, newest)
}

// Each runs test as a subtest with the path of each clang of [Versions].
func Each(t *testing.T, test func(t *testing.T, clang string)) {
	t.Helper()
	for _, v := range Versions(t) {
		t.Run("clang-"+strconv.Itoa(v), func(t *testing.T) { test(t, Path(t, v)) })
	}
}

// Tool returns the path of another program that a test needs, from the Debian package pkg.
func Tool(t testing.TB, name, pkg string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		t.Fatalf("%s is missing: run `sudo apt-get install %s`", name, pkg)
	}
	return path
}
