package libc

import "testing"

func TestEveryEntryParses(t *testing.T) {
	seen := map[string]bool{}
	for name, text := range entries() {
		if seen[name] {
			t.Errorf("%s has two models", name)
		}
		seen[name] = true
		if plainName(name) != name {
			t.Errorf("%s is never looked up under that name", name)
		}
		if _, err := parse(name, text); err != nil {
			t.Error(err)
		}
	}
	if !seen["memcpy"] {
		t.Error("the tables were not read")
	}
}

func TestLookup(t *testing.T) {
	for name, want := range map[string]string{
		"strcpy":                      "strcpy",
		"__builtin_strcpy":            "strcpy",
		"__builtin___strcpy_chk":      "strcpy",
		"__isoc99_sscanf":             "sscanf",
		"__isoc23_strtol":             "strtol",
		"_IO_getc":                    "getc",
		"\x01_fopen$UNIX2003":         "fopen",
		"llvm.memcpy.p0i8.p0i8.i64":   "memcpy",
		"llvm.umul.with.overflow.i64": "umul",
		"llvm.masked.store.v4i32.p0":  "",
		"llvm.x86.sse2.maskmov.dqu":   "",
		"rand64":                      "",
		"pthread_mutex_lock":          "",
		"":                            "",
	} {
		got := ""
		if m := Lookup(name); m != nil {
			got = m.Name
		}
		if got != want {
			t.Errorf("Lookup(%q) is the model of %q, want %q", name, got, want)
		}
	}
}
