package strs_test

import (
	"testing"

	"fencepost/analysis/internal/prove/regions/regionstest"
)

func TestLengths(t *testing.T) {
	regionstest.Compile(t, `
		const char rows[][8] = {"a", "abc", "ab"};
		size_t initialised(void) { char s[8] = "abcde"; return strlen(s); }
		size_t suffix(void) { char s[8]; strcpy(s, "abcde"); return strlen(s + 2); }
		size_t cutSuffix(void) { char s[8]; strcpy(s, "abcde"); s[2] = 0; return strlen(s + 1); }
		size_t cut(void) { char s[8] = "abcde"; s[2] = 0; return strlen(s); }
		size_t overwritten(void) { char s[8] = "abcde"; s[1] = 'x'; return strlen(s); }
		size_t behindTheEnd(void) { char s[8] = "ab"; s[5] = 'x'; return strlen(s); }
		size_t unterminated(void) { char s[8]; memset(s, 'x', 8); return strlen(s); }
		size_t terminated(char *p) { char s[8]; memcpy(s, p, 8); s[7] = 0; return strlen(s); }
		size_t row(unsigned i) { return strlen(rows[i % 3]); }
		size_t onEntry(char *s) { return strlen(s); }
	`).Expect(regionstest.Returns, map[string]string{
		"initialised":  "5",
		"suffix":       "3",
		"cutSuffix":    "1",
		"cut":          "2",
		"overwritten":  "5",
		"behindTheEnd": "2",
		"unterminated": "8..",
		"terminated":   "0..7",
		"row":          "1..3",
		"onEntry":      "strlen(s)",
	})
}

func TestTestsOfCharacters(t *testing.T) {
	regionstest.Compile(t, `
		size_t notEmpty(char *s) { if (!s[0]) abort(); return strlen(s) > 0 ? 1 : 2; }
		size_t ends(char *s) { if (s[3]) abort(); return strlen(s) <= 3 ? 1 : 2; }
		size_t scanned(void) { char s[8] = "abcde"; size_t i = 0; while (s[i]) i++; return i; }
	`).Expect(regionstest.Returns, map[string]string{
		"notEmpty": "1",
		"ends":     "1",
		"scanned":  "5",
	})
}
