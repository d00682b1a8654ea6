package libc

import "testing"

func TestEveryEntryParses(t *testing.T) {
	seen := map[string]*Model{}
	for name, text := range entries() {
		if plainName(name) != name {
			t.Errorf("%s is never looked up under that name", name)
		}
		m, err := parse(name, text)
		if err != nil {
			t.Error(err)
			continue
		}
		if earlier := seen[name]; earlier != nil && earlier.Params >= m.Params && earlier.PointerBits == m.PointerBits {
			t.Errorf("a second model of %s must have more parameters than the first, or other pointers", name)
		}
		seen[name] = m
	}
	if seen["memcpy"] == nil {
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
