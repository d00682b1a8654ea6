package main

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestReportsCountInFunctionsThatCarryTheNumber(t *testing.T) {
	file := filepath.Join(t.TempDir(), "t.c")
	const text = `void t_001_helper(int *p) {
}
void t_001() { }
void t_002() { }
int t_003_table[2];
void t_003() { }
void t_main() { t_002(); }
`
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	reported, silent, err := tool{check: func(string) ([]int, error) { return []int{2, 5, 7}, nil }}.split(file)
	if err != nil || !slices.Equal(reported, []string{"t_001"}) || !slices.Equal(silent, []string{"t_002", "t_003"}) {
		t.Errorf("reported %v, silent %v, %v", reported, silent, err)
	}
}
