/* Everyday uses of the string functions: the right ones are proved, the wrong ones found. */
#define _GNU_SOURCE
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

size_t strlcpy(char *, const char *, size_t), strlcat(char *, const char *, size_t);

void checked_copy(const char *s) {
  char name[16];
  if (strlen(s) < sizeof name)
    strcpy(name, s); // want: safe-write
}

void check_forgets_the_terminator(const char *s) {
  char name[16];
  if (strlen(s) > sizeof name)
    return;
  strcpy(name, s); // want: bug
}

void checked_append(const char *a, const char *b) {
  char path[32];
  if (strlen(a) + strlen(b) + 1 >= sizeof path)
    return;
  strcpy(path, a);   // want: safe-write
  strcat(path, "/"); // want: safe
  strcat(path, b);   // want: safe-write
}

void append_forgets_the_slash(const char *a, const char *b) {
  char path[32];
  if (strlen(a) + strlen(b) >= sizeof path)
    return;
  strcpy(path, a);
  strcat(path, "/");
  strcat(path, b); // want: bug
}

char *copy_by_length(const char *s) {
  size_t n = strlen(s);
  char *copy = malloc(n + 1);
  if (!copy)
    return NULL;
  memcpy(copy, s, n); // want: safe-write
  copy[n] = 0;        // want: safe
  return copy;
}

char *int_length(const char *s) {
  int n = strlen(s);
  char *copy = malloc(n);
  return strcpy(copy, s); // want: bug
}

char *misplaced_one(const char *s) {
  char *copy = malloc(strlen(s + 1));
  return strcpy(copy, s); // want: bug
}

char *size_of_the_pointer(void) {
  const char *s = "a longer text";
  char *copy = malloc(sizeof s);
  return strcpy(copy, s); // want: bug
}

void size_of_the_source(const char *s) {
  char small[8], large[32] = "";
  strncpy(large, s, sizeof large - 1);
  strncpy(small, large, sizeof large); // want: bug
}

void length_of_the_source(void) {
  char small[8];
  const char *s = getenv("HOME");
  if (s)
    strncpy(small, s, strlen(s)); // want: unchecked-access
}

void zeroed_before(const char *s) {
  char cut[8] = "", copy[8];
  strncpy(cut, s, sizeof cut - 1);
  strcpy(copy, cut); // want: safe
}

void cut_input_has_no_terminator(void) {
  char cut[8];
  const char *s = getenv("HOME");
  if (!s)
    return;
  strncpy(cut, s, sizeof cut);
  puts(cut); // want: bug
}

void terminator_one_too_far(const char *s) {
  char cut[8];
  strncpy(cut, s, sizeof cut);
  cut[sizeof cut] = 0; // want: out-of-bounds
}

void room_forgets_the_terminator(void) {
  char line[16] = "> ";
  const char *s = getenv("HOME");
  if (s)
    strncat(line, s, sizeof line - strlen(line)); // want: bug
}

void room_without_evidence_of_length(const char *s) {
  char line[16] = "> ";
  strncat(line, s, sizeof line); // want: bug
}

void bounded_family(const char *a, const char *b) {
  char path[32], copy[32];
  strlcpy(path, a, sizeof path); // want: safe-write
  strlcat(path, b, sizeof path); // want: safe-write
  strcpy(copy, path);            // want: safe
}

void result_is_the_whole_length(void) {
  char path[32];
  const char *s = getenv("HOME");
  if (s)
    path[strlcpy(path, s, sizeof path)] = '/'; // want: bug
}

void chained(void) {
  char text[6], *end = stpcpy(text, "abc");
  end = stpcpy(end, "de"); // want: safe
  stpcpy(end, "f");        // want: out-of-bounds
}

void key_before_the_sign(FILE *f) {
  char line[64], key[64], short_key[16];
  if (!fgets(line, sizeof line, f))
    return;
  char *sign = strchr(line, '=');
  if (!sign)
    return;
  memcpy(key, line, sign - line); // want: safe
  key[sign - line] = 0;           // want: safe
  strcpy(key, sign + 1);          // want: safe
  memcpy(short_key, line, sign - line); // want: unchecked-access
}

void cut_at_the_sign(FILE *f) {
  char line[64], key[64];
  if (!fgets(line, sizeof line, f))
    return;
  char *sign = strrchr(line, '.');
  if (sign)
    *sign = 0;       // want: safe
  strcpy(key, line); // want: safe
}

void newline_by_span(FILE *f) {
  char line[64];
  while (fgets(line, sizeof line, f)) {
    line[strcspn(line, "\n")] = 0; // want: safe
    puts(line);                    // want: safe
  }
}

void newline_by_length(FILE *f) {
  char line[64];
  while (fgets(line, sizeof line, f)) {
    size_t n = strlen(line); // want: safe
    if (n && line[n - 1] == '\n') // want: safe
      line[n - 1] = 0;            // want: safe
    puts(line);                   // want: safe
  }
}

void skips_blanks(FILE *f) {
  char line[64], *p = line;
  if (!fgets(line, sizeof line, f))
    return;
  while (*p == ' ' || *p == '\t') // want: safe
    p++;
  puts(p); // want: safe
}

void after_a_prefix(FILE *f) {
  char line[64];
  if (fgets(line, sizeof line, f) && strncmp(line, "GET ", 4) == 0)
    puts(line + 4); // want: safe
}

void equal_to_a_literal(const char *s) {
  char word[4];
  if (strcmp(s, "yes") == 0)
    strcpy(word, s); // want: safe-write
}

void equal_input_is_no_danger(void) {
  char word[4];
  const char *s = getenv("MODE");
  if (s && (!strcmp(s, "yes") || !strcmp(s, "no")))
    strcpy(word, s); // want: safe
}

void option_with_a_value(void) {
  const char *s = getenv("OPTION");
  if (s && !strncmp(s, "--name=", 7))
    puts(s + 7); // want: safe
}

void extension(void) {
  const char *s = getenv("FILE");
  if (s && !strcmp(s + strlen(s) - 2, ".c")) // want: bug
    puts("C");
}

void word_into_a_field(FILE *f) {
  char line[64], word[16];
  if (!fgets(line, sizeof line, f))
    return;
  char *first = strtok(line, " ");
  if (first)
    strcpy(word, first); // want: unchecked-access
}

void line_into_a_field(FILE *f) {
  struct { char name[16]; int age; } person;
  char line[64];
  if (fgets(line, sizeof line, f))
    strcpy(person.name, line); // want: unchecked-access
}

void found_in_a_block(const void *from) {
  char block[32];
  memcpy(block, from, sizeof block);
  char *end = memchr(block, '\n', sizeof block);
  if (end) {
    end[0] = 0; // want: safe
    puts(block); // want: safe
  }
}

void bounded_duplicate(const char *s) {
  char word[5], *cut = strndup(s, 4);
  if (cut)
    strcpy(word, cut); // want: safe
}

void append_to_a_duplicate(const char *s) {
  char *copy = strdup(s);
  if (copy)
    strcat(copy, ".bak"); // want: out-of-bounds
}

void comparison_too_long(const char *s) {
  if (!memcmp(s, "GIF8", 6)) // want: out-of-bounds
    puts("picture");
}

int classes(const char *s) {
  return isalpha((unsigned char)*s) + isdigit(*s) + toupper(getchar()); // want: conditional
}

int letter_counts(void) {
  static int counts[26];
  int c = getchar();
  if (isdigit(c))
    counts[c - '0']++; // want: safe
  if (islower(c))
    counts[c - 'a']++;
  if (isalpha(c))
    counts[tolower(c) - 'a']++;
  return counts[0];
}

wchar_t *wide_copy(const wchar_t *s) {
  wchar_t *copy = malloc((wcslen(s) + 1) * sizeof *copy);
  return wcscpy(copy, s); // want: safe-write
}

wchar_t *wide_copy_in_bytes(const wchar_t *s) {
  wchar_t *copy = malloc(wcslen(s) + 1);
  return wcscpy(copy, s); // want: out-of-bounds
}

void wide_size_in_bytes(const wchar_t *s) {
  wchar_t name[8];
  wcsncpy(name, s, sizeof name); // want: out-of-bounds
}

void converted(void) {
  wchar_t wide[8];
  mbstowcs(wide, "abc", 8);           // want: safe-write
  mbstowcs(wide, "abc", sizeof wide); // want: bug
}

void every_word(FILE *f) {
  char line[64], *words[8];
  int n = 0;
  if (fgets(line, sizeof line, f))
    for (char *word = strtok(line, " "); word; word = strtok(NULL, " "))
      words[n++] = word; // want: unchecked-access
}

void second_word(FILE *f) {
  char line[64], whole[64], field[16];
  if (!fgets(line, sizeof line, f) || !strtok(line, " "))
    return;
  char *second = strtok(NULL, " ");
  if (!second)
    return;
  strcpy(whole, second);
  strcpy(field, second); // want: unchecked-access
}
