package library_test

import (
	"testing"

	"fencepost/analysis/internal/prove/regions/regionstest"
)

func TestAccesses(t *testing.T) {
	regionstest.Compile(t, `
		void copy(char *d, char *s) { strcpy(d, s); }
		void format(char *d, char *s) { sprintf(d, "<%s>", s); }
		void number(char *d, unsigned char *p, int i) { sprintf(d, "%x", p[i]); }
		void padded(char *d, char c) { sprintf(d, "%5c", c); }
	`).Expect(regionstest.Accesses, map[string]string{
		"copy":   "write strlen(s) + 1, read strlen(s) + 1",
		"format": "read strlen(s) + 1, write strlen(s) + 3",
		"number": "read 1, write 2..3",
		"padded": "write 6",
	})
}

func TestNewObjects(t *testing.T) {
	regionstest.Compile(t, `
		void *allocated(size_t n) { return malloc(n); }
		void *cleared(void) { return calloc(3, 8); }
		char *duplicated(char *s) { return strdup(s); }
	`).Expect(regionstest.Room, map[string]string{
		"allocated":  "0 | n",
		"cleared":    "0 | 24",
		"duplicated": "0 | strlen(s) + 1",
	})
}

func TestStringsThatCallsLeave(t *testing.T) {
	regionstest.Compile(t, `
		size_t joined(void) { char d[16]; strcpy(d, "ab"); strcat(d, "cde"); return strlen(d); }
		size_t truncated(void) { char d[4]; snprintf(d, 4, "%s", "abcdef"); return strlen(d); }
	`).Expect(regionstest.Returns, map[string]string{
		"joined":    "5",
		"truncated": "3",
	})
}

func TestTheEnvironmentIsInput(t *testing.T) {
	f := regionstest.Compile(t, `char *home(void) { return getenv("HOME"); }`).Evaluate("home")
	if source := f.Holds(f.Result(), f.Exit()); source == nil || source.Callee != "getenv" {
		t.Errorf("got the source %+v, want the call of getenv", source)
	}
}
