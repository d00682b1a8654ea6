/* Strings that pass through helpers, members and loops on their way to a library call. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char *duplicate(const char *s) {
  char *copy = malloc(strlen(s) + 1);
  return copy ? strcpy(copy, s) : NULL;
}

void copy_of_a_copy(void) {
  char fits[6], tight[5], *copy = duplicate("hello");
  if (!copy)
    return;
  strcpy(fits, copy);  // want: safe
  strcpy(tight, copy); // want: bug
}

struct person { char name[16], city[16]; int age; };

static void set_name(struct person *p, const char *name) { strcpy(p->name, name); }

void name_through_a_setter(struct person *p) {
  set_name(p, "Ada");
  set_name(p, "Augusta Ada King-Noel"); // want: bug
}

void members_side_by_side(struct person *p, const char *name) {
  char label[40];
  snprintf(p->name, sizeof p->name, "%s", name);
  snprintf(p->city, sizeof p->city, "%s", name);
  sprintf(label, "%s, %s", p->name, p->city); // want: safe-write
}

void size_of_the_whole(struct person *p, FILE *f) {
  fgets(p->name, sizeof *p, f); // want: bug
}

static int read_line(char *line, int size) {
  if (!fgets(line, size, stdin))
    return 0;
  line[strcspn(line, "\n")] = 0; // want: safe
  return 1;
}

void line_through_a_helper(void) {
  char line[64], same[64];
  if (!read_line(line, sizeof line))
    return;
  strcpy(same, line);  // want: safe
}

void upper_case(FILE *f) {
  char line[64], upper[64];
  if (!fgets(line, sizeof line, f))
    return;
  size_t i;
  for (i = 0; line[i]; i++)                      // want: safe
    upper[i] = toupper((unsigned char)line[i]); // want: safe
  upper[i] = 0;                                  // want: safe
  puts(upper);                                   // want: safe
}

void length_in_the_test(void) {
  char word[] = "text";
  for (size_t i = 0; i < strlen(word); i++) // want: safe
    word[i] ^= 32;                          // want: safe
}

void trimmed(FILE *f) {
  char line[64];
  if (!fgets(line, sizeof line, f))
    return;
  size_t n = strlen(line);
  while (n > 0 && isspace((unsigned char)line[n - 1])) // want: safe
    line[--n] = 0;                                     // want: safe
}

void trimmed_too_far(FILE *f) {
  char line[64];
  if (!fgets(line, sizeof line, f))
    return;
  char *end = line + strlen(line) - 1;
  while (*end == ' ') // want: bug
    end--;
}

void escaped(FILE *f) {
  char line[64], quoted[64], *to = quoted;
  if (!fgets(line, sizeof line, f))
    return;
  for (const char *from = line; *from; from++) {
    *to++ = '\\'; // want: bug
    *to++ = *from;
  }
}

void joins_arguments(int count, char **words) {
  char text[8] = "";
  for (int i = 0; i < 10; i++)
    strcat(text, "ab"); // want: bug
}

void joins_lines(FILE *f) {
  char all[256] = "", line[64];
  while (fgets(line, sizeof line, f))
    strcat(all, line); // want: unchecked-access
}

void joins_with_a_check(FILE *f) {
  char all[256] = "", line[64];
  while (fgets(line, sizeof line, f))
    if (strlen(all) + strlen(line) < sizeof all)
      strcat(all, line); // want: safe
}

void name_from_a_table(unsigned day) {
  static const char *const names[] = {"Monday", "Tuesday", "Wednesday"};
  char fits[10], tight[8];
  strcpy(fits, names[day % 3]);  // want: safe
  strcpy(tight, names[day % 3]); // want: bug
}

void name_from_rows(unsigned day) {
  static const char names[][4] = {"Mon", "Tue", "Wed"};
  char fits[4];
  strcpy(fits, names[day % 3]); // want: safe
}

void exact_initialiser(void) {
  char tag[4] = "RIFF";
  puts(tag); // want: bug
}

void copied_without_the_terminator(void) {
  char tag[4];
  memcpy(tag, "RIFF", 4);
  printf("%.4s", tag); // want: safe
  printf("%s", tag);   // want: bug
}

void counted_text(int fd) {
  char block[32];
  ssize_t n = read(fd, block, sizeof block);
  if (n > 0)
    printf("%.*s", (int)n, block); // want: safe
}

void replaced_extension(FILE *f) {
  char name[64];
  if (!fgets(name, sizeof name, f))
    return;
  char *dot = strrchr(name, '.');
  if (dot)
    strcpy(dot, ".html"); // want: bug
}

void drops_a_prefix(FILE *f) {
  char line[64];
  if (!fgets(line, sizeof line, f))
    return;
  size_t blanks = strspn(line, " ");
  memmove(line, line + blanks, strlen(line + blanks) + 1); // want: safe
}

void word_by_span(FILE *f) {
  char line[64], word[16];
  if (fgets(line, sizeof line, f))
    memcpy(word, line, strcspn(line, " ")); // want: unchecked-access
}

void after_a_marker(FILE *f) {
  char line[64];
  char *at = fgets(line, sizeof line, f) ? strstr(line, "id=") : NULL;
  if (at)
    puts(at + 3); // want: safe
}

void checked_by_its_end(FILE *f) {
  char line[64], word[16];
  if (fgets(line, sizeof line, f) && strnlen(line, sizeof word) < sizeof word)
    strcpy(word, line); // want: safe
}

void cut_by_a_store(FILE *f) {
  char line[64], word[16];
  if (!fgets(line, sizeof line, f))
    return;
  if (strlen(line) > 15)
    line[15] = 0;
  strcpy(word, line); // want: safe
}

void by_its_first_characters(void) {
  const char *s = getenv("OPTION");
  if (s && s[0] == '-' && s[1] == 'o') // want: safe
    puts(s + 2);                       // want: safe
}

void by_a_scan(void) {
  const char *s = getenv("DATE");
  int year;
  if (s && sscanf(s, "%4d", &year) == 1)
    putchar(s[0]); // want: safe
}

void by_a_class(void) {
  const char *s = getenv("DATE");
  if (s && isdigit((unsigned char)s[0]) && isalpha((unsigned char)s[1])) // want: safe
    puts(s + 2);                                                         // want: safe
}

void skips_by_class(void) {
  const char *s = getenv("TEXT");
  if (!s)
    return;
  while (isspace((unsigned char)*s)) // want: safe
    s++;
  puts(s); // want: safe
}

int main(int argc, char **argv) {
  static int slots[8];
  char name[16];
  while (getopt(argc, argv, "v") != -1)
    ;
  if (optind + 1 >= argc)
    return 1;
  strcpy(name, argv[optind]);           // want: unchecked-access
  return slots[atoi(argv[optind + 1])]; // want: unchecked-access
}
