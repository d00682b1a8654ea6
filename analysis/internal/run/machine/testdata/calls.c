/* Calls the library and computes with floats, on arguments that a seed decides. It runs
 * natively, where it prints what it notes, and in the machine, which must note the same. */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

#ifdef NATIVE
static void note(long value) { printf(" %ld", value); }
static void near(long bits) { note(bits); }
#else
static int zeros;
static void note(long value) { if (value == 0) zeros++; }
static void near(long bits) { if (bits == 0) zeros++; } /* of a double whose last digits may differ */
#endif

#define COUNT(a) (sizeof a / sizeof *a)
#define PICK(...) ((const char *[]){__VA_ARGS__})[draw(COUNT(((const char *[]){__VA_ARGS__})))]

static unsigned long state;

static unsigned long draw(unsigned long n) {
  state = state * 6364136223846793005u + 1442695040888963407u;
  return (state >> 33) % n;
}

static long integer(void) {
  unsigned long edge = (1ul << draw(64)) + draw(3) - 1;
  return !draw(3) ? (long)draw(20) - 5 : draw(2) ? state >> draw(64) : draw(2) ? edge : -edge;
}

static double real(void) {
  static const double edges[] = {0, -0.0, 1, 0.5, 2.5, -3.5, 1000, 1e15, 1e-5, 9.9999995, 0x1p-1074, 0x1p-140, 1e308, INFINITY, -INFINITY, NAN};
  union { unsigned long bits; double x; } any = {state};
  return !draw(4) ? edges[draw(COUNT(edges))] : !draw(5) && any.x == any.x ? any.x : draw(3) ? ((long)draw(4000) - 2000) / 16.0 : integer() / 1e3;
}

static long bits(double x) {
  union { double x; long bits; } u = {x};
  return x != x ? -1 : u.bits;
}

static void note_real(double x) { note(bits(x)); }
static void note_sign(int n) { note((n > 0) - (n < 0)); }
static void note_place(const void *p, const void *start) { note(p ? (char *)p - (char *)start : -1); }

static void note_bytes(const void *p, size_t n) {
  for (size_t i = 0; i < n; i += sizeof(long))
    note(*(long *)((char *)p + i));
}

/* One text serves the narrow and the wide functions. */
#define STRINGS(T, F, M, name)                                                                     \
  static void fill_##name(T *s, int size) {                                                        \
    for (int i = 0; i < size; i++)                                                                 \
      s[i] = "aabAB ,\xe9"[draw(8)];                                                               \
    s[draw(draw(2) ? 4 : 8)] = 0;                                                                  \
  }                                                                                                \
  static void name(void) {                                                                         \
    _Alignas(8) T a[8], b[8], d[24], *p, *save;                                                    \
    fill_##name(a, 8), fill_##name(b, 8), fill_##name(d, 24);                                      \
    size_t n = draw(9);                                                                            \
    T c = draw(6) ? a[draw(8)] : 'x';                                                              \
    note(F##len(a)), note(F##nlen(a, n)), note(F##spn(a, b)), note(F##cspn(a, b));                 \
    note_sign(F##cmp(a, b)), note_sign(F##ncmp(a, b, n)), note_sign(M##cmp(a, b, n));              \
    note_place(F##chr(a, c), a), note_place(F##rchr(a, c), a), note_place(M##chr(a, c, n), a);     \
    note_place(F##str(d, b), d), note_place(F##pbrk(a, b), a);                                     \
    switch (draw(9)) {                                                                             \
    case 0: note_place(F##cpy(d, a), d); break;                                                    \
    case 1: note_place(F##ncpy(d, a, n), d); break;                                                \
    case 2: note_place(F##cat(d, a), d); break;                                                    \
    case 3: note_place(F##ncat(d, a, n), d); break;                                                \
    case 4: note_place(M##move(d + draw(8), d + 4, n), d); break;                                  \
    case 5: note_place(M##set(d, c, n), d); break;                                                 \
    case 6: note_place(M##pcpy(d, a, n), d); break;                                                \
    case 7: p = F##dup(a), F##cpy(d, p), free(p); break;                                           \
    default:                                                                                       \
      for (p = name##_token(d, b, &save); p; p = name##_token(0, b, &save))                        \
        note_place(p, d);                                                                          \
    }                                                                                              \
    note_bytes(d, sizeof d);                                                                       \
  }
#define narrow_token strtok_r
#define wide_token wcstok
STRINGS(char, str, mem, narrow)
STRINGS(wchar_t, wcs, wmem, wide)

static void more_strings(void) {
  _Alignas(8) char a[8], b[8], d[24], *p = d, *q;
  fill_narrow(a, 8), fill_narrow(b, 8), fill_narrow(d, 24);
  size_t n = draw(9);
  int c = a[draw(8)];
  note_sign(strcasecmp(a, b)), note_sign(strncasecmp(a, b, n)), note_sign(strcoll(a, b));
  note_place(strcasestr(a, b), a), note_place(strchrnul(b, c), b), note_place(memrchr(b, c, n), b);
  note_place(rawmemchr(a, c), a), note_place(memmem(d, 3 * n, b, draw(3)), d);
  switch (draw(8)) {
  case 0: note_place(stpcpy(d, a), d); break;
  case 1: note_place(stpncpy(d, a, n), d); break;
  case 2: note_place(memccpy(d, b, c, n), d); break;
  case 3: q = strndup(a, n), strcpy(d, q), free(q); break;
  case 4: note(strxfrm(d, a, 24)); break;
  case 5: bzero(d, n), bcopy(a, d + 9, n); break;
  case 6:
    while ((q = strsep(&p, b)))
      note_place(q, d);
    break;
  default:
    for (q = strtok(d, b); q; q = strtok(0, a))
      note_place(q, d);
  }
  note_bytes(d, sizeof d);
}

static void numeral(char *s) {
  strcpy(s, PICK("", "", "", " ", "\t "));
  strcat(s, PICK("", "", "", "-", "+"));
  for (int i = draw(3); i < 3; i++)
    strcat(s, PICK("0", "1", "17", "089", "0x", "0X1f", "4294967296", "9223372036854775808", "z", ".", ".5", "e", "e-3", "E+400", "p2", "inf", "nan", " "));
}

static void numerals(void) {
  char s[80], *end;
  wchar_t w[80], *wide_end;
  numeral(s);
  int base = draw(2) ? 0 : draw(2) ? 16 : 2 + draw(35);
  errno = 0;
  note(strtol(s, &end, base)), note_place(end, s), note(errno == ERANGE);
  note(strtoul(s, &end, base)), note_place(end, s);
  note(atoi(s)), note(atol(s)), note(strtoimax(s, 0, 10));
  note_real(strtod(s, &end)), note_place(end, s), note_real(strtof(s, 0)), note_real(atof(s));
  for (int i = 0; (w[i] = s[i]); i++) {}
  note(wcstol(w, &wide_end, base)), note_place(wide_end, w);
}

static void characters(void) {
  int c = (int)draw(384) - 128;
  note(!isalnum(c)), note(!isalpha(c)), note(!isblank(c)), note(!iscntrl(c)), note(!isdigit(c)), note(!isgraph(c));
  note(!islower(c)), note(!isprint(c)), note(!ispunct(c)), note(!isspace(c)), note(!isupper(c)), note(!isxdigit(c));
  note(!isascii(c)), note(toascii(c)), note(tolower(c)), note(toupper(c));
  note(!iswalpha(c & 255)), note(!iswspace(c & 255)), note(towupper(c & 255));
  note((*__ctype_b_loc())[c]), note((*__ctype_tolower_loc())[c]), note((*__ctype_toupper_loc())[c]);
}

static void integers(void) {
  long x = integer(), y = integer();
  int product;
  unsigned long sum;
  note(htons(x)), note(ntohl(x)), note(__builtin_bswap64(x)), note(__builtin_bitreverse32(x)), note(ffs(x)), note(ffsl(x));
  note(__builtin_popcountl(x)), note(__builtin_clz(x | 1)), note(__builtin_ctzl(x ? x : 1)), note(abs((short)x)), note(labs(x / 2));
  note(__builtin_rotateleft32(x, y)), note(__builtin_rotateright64(x, y));
  note(__builtin_mul_overflow((int)x, (int)y, &product)), note(product);
  note(__builtin_add_overflow((unsigned long)x, (unsigned long)y, &sum)), note(sum);
  note(__builtin_umull_overflow(x, y, &sum)), note(sum);
  note(__builtin_smull_overflow(x, y, (long *)&sum)), note(__builtin_saddl_overflow(x, y, (long *)&sum));
  note(__builtin_ssubl_overflow(x, y, (long *)&sum));
}

static void floats(void) {
  double x = real(), y = real(), z = real(), whole;
  float f = x, g = y;
  long n = integer();
  int exponent;
  note_real(x + y), note_real(x - y), note_real(x * y), note_real(x / y), note_real(-x), note_real(x * y + z);
  note_real(f + g), note_real(f - g), note_real(f * g), note_real(f / g), note_real(-f), note_real(f * g + 0.1f);
  note(x < y), note(x <= y), note(x > y), note(x >= y), note(x == y), note(x != y), note(f < y), note(isunordered(f, g));
  note_real(n), note_real((unsigned long)n), note_real((float)n), note_real((float)(unsigned long)n), note_real((unsigned char)n);
  note_real(n & 1 ? 1.5 : 2.5);
  if (fabs(x) < 0x1p62)
    note(x), note(f), note((unsigned long)fabs(x * 2)), note(lround(x)), note(lrintf(f));
  note_real(floor(x)), note_real(ceilf(f)), note_real(trunc(x)), note_real(round(x)), note_real(rint(x)), note_real(sqrt(x)), note_real(sqrtf(f));
  note_real(fmod(x, y)), note_real(fmodf(f, g)), note_real(copysign(x, n)), note_real(fmin(x, y) + 0.0), note_real(fmaxf(f, g) + 0.0);
  note_real(ldexp(x, n % 2000)), note_real(modf(x, &whole)), note_real(whole), note_real(frexp(x, &exponent)), note(exponent);
  note(!isnan(x)), note(isinf(f)), note(!isfinite(x)), note(!isnormal(f)), note(!signbit(x));
  near(bits(log(x))), near(bits(log2(x))), near(bits(log10(x))), near(bits(cbrt(x))), near(bits(atan2(x, y))), near(bits(hypot(x, y)));
  if (fabs(x) < 200 && fabs(y) < 20)
    near(bits(exp(x))), near(bits(pow(x, y))), near(bits(sin(x))), near(bits(cos(x))), near(bits(tanh(x)));
  note(log10(pow(10, n & 15))), note(log2(1ul << (n & 63)));
}

static void printed(void) {
  _Alignas(8) char format[32] = "a%%%", d[48] = "", s[8];
  _Alignas(8) wchar_t wide_format[32], w[24] = L"";
  for (int i = draw(3); i > 0; i--)
    strcat(format, PICK("-", "+", " ", "#", "0"));
  int width = (int)draw(24) - 8, precision = draw(2) ? -1 : draw(12), kind = draw(6);
  size_t n = draw(4) ? sizeof d : draw(8);
  strcat(format, "*.*");
  strcat(format, kind == 0 ? PICK("d", "i", "u", "x", "X", "o", "hd", "hhu", "hhd", "hx") : kind == 1 ? PICK("ld", "lu", "llx", "zu", "jd", "lo")
               : kind == 2 ? PICK("s|") : kind == 3 ? PICK("c.") : PICK("f", "e", "g", "E", "G", "lf"));
  for (int i = 0; (wide_format[i] = format[i]); i++) {}
  fill_narrow(s, 8);
  if (kind < 2) {
    long x = integer();
    note(kind ? snprintf(d, n, format, width, precision, x) : snprintf(d, n, format, width, precision, (int)x));
    if (kind && swprintf(w, COUNT(w), wide_format, width, precision, x) >= 0)
      note_bytes(w, sizeof w);
  } else if (kind == 2) {
    note(snprintf(d, n, format, width, precision, s));
  } else if (kind == 3) {
    note(sprintf(d, format, width, precision, s[0]));
  } else {
    note(snprintf(d, n, format, width, precision, real()));
  }
  note_bytes(d, sizeof d);
}

static void scanned(void) {
  _Alignas(8) char s[64] = "", format[32] = "", first[64] = "", second[64] = "";
  int used = -1;
  for (int i = draw(4); i < 4; i++)
    strcat(s, PICK("12", "-7", "+", " ", " ", ",", "ab", "017", " 1.25 ", "99999999999", "%", "]-"));
  for (int i = 0; i < 2; i++) {
    strcat(format, PICK("", "", "", " ", ",", "%%", "%*d", "%*2s"));
    strcat(format, PICK("%d", "%2d", "%i", "%u", "%hhx", "%lo", "%ld", "%f", "%lf", "%s", "%3s", "%c", "%2c", "%[0-9]", "%2[^,]", "%[]a-]"));
  }
  note(sscanf(s, strcat(format, "%n"), first, second, &used));
  note(used), note_bytes(first, 16), note_bytes(second, 16);
}

static int by_tens(const void *a, const void *b) { return *(short *)a / 10 - *(short *)b / 10; }

static void sorted(void) {
  _Alignas(8) short a[24] = {0}, key = draw(90), *found;
  size_t n = draw(25);
  for (size_t i = 0; i < n; i++)
    a[i] = draw(90);
  qsort(a, n, sizeof *a, by_tens);
  for (size_t i = 0; i < n; i++)
    note(a[i] / 10);
  found = bsearch(&key, a, n, sizeof *a, by_tens);
  note(found ? *found / 10 : -1);
}

void calls(long seed) {
  static void (*const groups[])(void) = {narrow, wide, more_strings, numerals, characters, integers, floats, printed, scanned, sorted};
  state = seed * 0x9e3779b97f4a7c15;
  groups[seed % COUNT(groups)]();
}

#ifdef NATIVE
int main(int argc, char **argv) {
  for (long seed = atol(argv[1]), left = atol(argv[2]); left--; seed++)
    calls(seed), puts("");
}
#endif
