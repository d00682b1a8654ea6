package machine_test

import (
	"testing"

	"fencepost/analysis/internal/run/script"
)

const hosted = `#define _GNU_SOURCE
#include <ctype.h>
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>
#include <wchar.h>
char *gets(char *); int strcpy_s(char *, size_t, const char *), strncat_s(char *, size_t, const char *, size_t);
struct rec { char name[4]; int n; };
static int ascending(const void *a, const void *b) { return *(int *)a - *(int *)b; }
`

func TestLibraryFaults(t *testing.T) {
	const open = `char s[3] = "abc", d[8] = ""; `
	play(t, hosted, []example{
		ex(`char d[4]; strcpy(d, "abcd"); return 0;`, "overrun strcpy #0 write 5@0"),
		ex(`char d[4] = "ab"; strcat(d, "cd"); return 0;`, "overrun strcat #0 write 3@2"),
		ex(`struct rec r; memset(r.name, 0, 5); return 0;`, "overrun memset #0 write 5@0 member"),
		ex(`char d[4]; memcpy(d, d, -1); return 0;`, "overrun memcpy #0 write 9223372036854775807@0"),
		ex(`wchar_t d[2]; wcscpy(d, L"ab"); return 0;`, "overrun wcscpy #0 write 12@0"),
		ex(open+"return strlen(s + 1);", "overrun strlen #0 3@1 unterminated"),
		ex(open+"char e[2]; strcpy(e, s); return 0;", "overrun strcpy #1 4@0 unterminated"),
		ex(open+`strcat(s, ""); return 0;`, "overrun strcat #0 4@0 unterminated"),
		ex(open+"strncpy(d, s, 3); return strnlen(s, 3) + strlen(d);", "6"),
		ex(open+"return strnlen(s, 4);", "overrun strnlen #0 4@0 unterminated"),
		ex(open+`return strcmp(s, "abd") + (strchr(s, 'c') - s) + atoi(s) + strncmp(s, "abcd", 3);`, "1"),
		ex(open+`return strcmp(s, "abc");`, "overrun strcmp #0 4@0 unterminated"),
		ex(open+"return !memchr(s, 'z', 4);", "overrun memchr #0 4@0"),
		ex(open+"return !memchr(s, 'c', 4);", "0"),
		ex(open+`return printf("%.3s", s);`, "3"),
		ex(open+`return printf("%d%s", 1, s);`, "overrun printf #2 4@0 unterminated"),
		ex(`char d[4]; return sprintf(d, "%d", 1000);`, "overrun sprintf #0 write 5@0"),
		ex(`char d[4]; return sprintf(d, "%*d", 1 << 30, 1);`, "overrun sprintf #0 write 1073741825@0"),
		ex(`char d[4]; return snprintf(d, 5, "a");`, "overrun snprintf #0 write 5@0"),
		ex(`char d[4]; return sscanf("1 abcd", "%*d%s", d);`, "overrun sscanf #2 write 5@0"),
		ex(`short n; return sscanf("1", "%d", &n);`, "overrun sscanf #2 write 4@0"),
		ex(`char d[4]; return read(0, d, 5);`, "overrun read #1 write 5@0"),
		ex(`char d[4]; struct iovec v[] = {{d, 4}, {d, 5}}; return writev(1, v, 2);`, "overrun writev #1 5@0"),
		ex(`char d[4]; struct iovec v = {d, 5}; struct msghdr m = {.msg_iov = &v, .msg_iovlen = 1}; return recvmsg(0, &m, 0);`,
			"overrun recvmsg #1 write 5@0"),
		ex(`char *p = strdup("a"); free(p); return strlen(p);`, "dangling strlen #0 1@0"),
		ex(`char d[8]; memcpy(d + 1, d, 2); return 0;`, "overlap memcpy #0 write 2@1"),
		ex(`char d[8] = "ab"; memcpy(d + 2, d, 2); memmove(d + 1, d, 4); return d[4];`, "98"),
		ex(`char d[8] = "ab"; return sprintf(d, "%s!", d);`, "overlap sprintf #0 write 4@0"),
		ex(`char *p = 0; return strlen(p);`, "it passed a null pointer to strlen"),
		ex(`int c = 256; return (*__ctype_b_loc())[c];`, "overrun 2@768"),
		ex(`struct rec r = {.n = 7}; strcpy(r.name, "abcdef"); return r.n + r.name[3];`, "107", passing("strcpy")),
		ex(open+"return strlen(s);", "3", passing("strlen")),
	})
}

func TestLibraryState(t *testing.T) {
	play(t, hosted, []example{
		ex("int a[] = {3, 1, 2}, k = 3; qsort(a, 3, 4, ascending); return a[0] * 100 + a[1] * 10 + ((int *)bsearch(&k, a, 3, 4, ascending) - a);", "122"),
		ex("char a[] = {2, 1}; qsort(a, 2, 1, ascending); return 0;", "overrun 4@1"),
		ex(`errno = 0; strtol("99999999999999999999", 0, 10); return errno == ERANGE;`, "1"),
		ex(`char *p; asprintf(&p, "%d", 12); return p[3];`, "overrun 1@3"),
		ex(`char d[6]; strcpy_s(d, 6, "ab"); strncat_s(d, 6, "cdef", 3); return strlen(d);`, "5"),
		ex("jmp_buf b@; void g@(int n) { longjmp(b@, n); } long f@(void) { volatile int n = 0; int r = setjmp(b@); n += r; if (r < 3) g@(r + 1); return n; }", "6"),
		ex("jmp_buf b@; char *p@; void g@(void) { char a[1]; p@ = a; longjmp(b@, 0); } long f@(void) { if (!setjmp(b@)) g@(); return *p@; }", "dangling 1@0"),
		ex("jmp_buf b; longjmp(b, 1);", "it jumped out of the run"),
		ex("exit(0);", "it called a function that does not return"),
	})
}

func TestAnswersKeepToModels(t *testing.T) {
	const (
		read  = "char d[8] = {0}; long n = read(0, d, 4); return n + d[1];"
		line  = "char d[8]; return fgets(d, 4, stdin) ? strlen(d) : -1;"
		word  = `char d[4]; int n; return scanf("%d%5s", &n, d) == 2 ? n + strlen(d) : -1;`
		print = `long f@(va_list ap) { char d[4]; vsprintf(d, "%s", ap); return strlen(d); }`
	)
	lent := func(size int64, s string) script.Answer { return script.Answer{Size: size, Contents: text(s)} }
	play(t, hosted, []example{
		ex(read, "100", answer("read", gives(2, writes(1, "ab")))),
		ex(read, "the model of read does not allow the result of the script", answer("read", gives(5))),
		ex(read, "the model of read does not allow the result of the script", answer("read", gives(-2))),
		ex(read, "the model of read does not allow a write of the script", answer("read", gives(4, writes(1, "abcde")))),
		ex(read, "the model of read does not allow a write of the script", answer("read", gives(4, writes(0, "a")))),
		ex(line, "3", answer("fgets", gives(0, writes(0, "abc\x00")))),
		ex(line, "-1", answer("fgets", gives(-1))),
		ex(line, "the model of fgets does not allow the length of the string that the script leaves", answer("fgets", gives(0, writes(0, "abcd")))),
		ex("char d[4]; gets(d); return strlen(d);", "3", answer("gets", gives(0, writes(0, "abc\x00")))),
		ex("char d[4]; gets(d); return 0;", "overrun gets #0 write 5@0", answer("gets", gives(0, writes(0, "abcd\x00")))),
		ex(word, "9", answer("scanf", gives(2, writes(1, "\x07\x00\x00\x00"), writes(2, "ab\x00")))),
		ex(word, "overrun scanf #2 write 6@0", answer("scanf", gives(2, writes(2, "abcde\x00")))),
		ex(word, "the model of scanf does not allow the size of a write of the script", answer("scanf", gives(2, writes(2, "abcdef\x00")))),
		ex(word, "the model of scanf does not allow the size of a write of the script", answer("scanf", gives(2, writes(1, "a")))),
		ex(word, "the model of scanf does not allow the result of the script", answer("scanf", gives(1, writes(2, "a\x00")))),
		ex(print, "3", answer("vsprintf", gives(3, writes(0, "abc\x00")))),
		ex(print, "overrun vsprintf #0 write 5@0", answer("vsprintf", gives(4))),
		ex(`return strlen(getenv("A"));`, "2", answer("getenv", lent(3, "ab"))),
		ex(`return !getenv("A");`, "1", answer("getenv", gives(-1))),
		ex(`return !getenv("A");`, "the model of getenv does not allow the length of the string that the script leaves", answer("getenv", lent(2, "ab"))),
		ex("char *p = 0; size_t n; getline(&p, &n, stdin); return p[p[0]];", "overrun 1@3", answer("getline", lent(3, "\x03"))),
		ex("return *(char *)malloc(1);", "97", answer("malloc", lent(0, "a"))),
		ex("char a[2], b[2]; struct iovec v[] = {{a, 2}, {b, 2}}; return readv(0, v, 2) + b[0];", "101",
			answer("readv", gives(4, script.Write{Arg: 1, Element: 2, Size: 1, Contents: text("a")}))),
		ex(`char s[] = "ab"; return strlen(s);`, "2", answer("strlen", gives(9))),
		ex("errno = 0; close(1); return errno;", "4", answer("close", gives(-1, script.Write{Global: "errno", Size: 4, Contents: text("\x04")}))),
	})
}
