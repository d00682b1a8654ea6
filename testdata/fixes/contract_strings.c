// Strings and data of any length: scans that pass their end, and arrays and blocks that they overfill.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

size_t width(const char *s) { // runs: out = width(string)
  size_t count = 0;
  for (; *s; count++)
    s += *s == '\\' ? 2 : 1;
  return count;
}

int commas(const char *s) { // runs: out = commas(string)
  int count = 0;
  for (int i = 0; s[i] != '\0'; i++) {
    if (s[i] == '\\')
      i++;
    else if (s[i] == ',')
      count++;
  }
  return count;
}

int escapes(const char *p) { // runs: out = escapes(string)
  int count = 0;
  while (*p) {
    if (*p == '\\' || *p == ',') {
      count++;
      p += 3;
      continue;
    }
    p++;
  }
  return count;
}

int last_escaped(const char *p) { // runs: out = last_escaped(string)
  int last = 0;
  while (*p != 0) {
    if (*p == '\\') {
      p++;
      last = *p;
    }
    p++;
  }
  return last;
}

int by_cases(const char *p) { // runs: out = by_cases(string)
  int count = 0;
  for (; *p; p++) {
    switch (*p) {
    case '\\':
      p++;
      break;
    case ',':
      count++;
      break;
    }
  }
  return count;
}

size_t key_length(const char *s) { // runs: out = key_length(string)
  size_t i = 0;
  if (strlen(s) < 1)
    return 0;
  while (s[i] != ',')
    i++;
  return i;
}

int letters(const char *s) { // runs: out = letters(string)
  char kept[3] = {0};
  int count = 0;
  for (; *s; s++)
    if (*s != ' ')
      kept[count++] = *s;
  return kept[0] + count;
}

int doubled(const uint8_t *buf, size_t len) { // runs: out = doubled(bytes, n)
  uint8_t frame[5] = {0};
  size_t at = 0;
  for (size_t i = 0; i < len; i++) {
    frame[at++] = buf[i] >> 4;
    frame[at++] = buf[i] & 15;
  }
  return frame[0];
}

int first_word(const char *s) { // runs: out = first_word(string)
  char word[4];
  size_t i = 0;
  while (*s && *s != ' ')
    word[i++] = *s++;
  word[i] = '\0';
  return (int)strlen(word);
}

int framed(const uint8_t *buf, size_t len) { // runs: out = framed(bytes, n)
  uint8_t frame[4] = {1};
  memcpy(frame + 1, buf, len);
  return frame[1];
}

int as_string(const char *buf, size_t len) { // runs: out = as_string(text, n)
  char copy[4];
  memcpy(copy, buf, len);
  copy[len] = '\0';
  return (int)strlen(copy);
}

size_t path_length(const char *dir, const char *name) { // runs: out = path_length(string, "a")
  char *path = malloc(strlen(dir) + strlen(name) + 1);
  if (!path)
    return 0;
  sprintf(path, "%s/%s", dir, name);
  size_t length = strlen(path);
  free(path);
  return length;
}

size_t quoted_length(const char *s) { // runs: out = quoted_length(string)
  char *quoted = malloc(strlen(s) + 1);
  if (!quoted)
    return 0;
  strcpy(quoted, "<");
  strcat(quoted, s);
  strcat(quoted, ">");
  size_t length = strlen(quoted);
  free(quoted);
  return length;
}

struct user { char name[4], *note; double balance; };

size_t user_length(const struct user *u) { return strlen(u->name) + strlen(u->note); }

void set_name(struct user *u, const char *name) { // runs: struct user u = {0}; set_name(&u, string); out = !memchr(u.name, 0, 4) ? overrun() : strlen(u.name)
  if (name)
    strncpy(u->name, name, sizeof(u->name));
}

void set_note(struct user *u, const char *note) { // runs: struct user u = {0}; set_note(&u, string); out = strlen(u.note)
  size_t length = strlen(note);
  u->note = malloc(length);
  if (u->note)
    memcpy(u->note, note, length);
}

int show_balance(const struct user *u) { // runs: struct user u = {.balance = n < 3 ? n : -1e308}; out = show_balance(&u)
  char text[32];
  sprintf(text, "%.2f", u->balance);
  return text[0];
}

int by_copy(const char *s) { // runs: out = by_copy(string)
  int sum = 0;
  char c;
  while ((c = *s++) != '\0') {
    if (c == '\\')
      c = *s++;
    sum += c;
  }
  return sum;
}

// One way through the test copes with the end, and would no longer be taken.
int half_careful(const char *s, int careful) {
  for (; *s; s++) {
    if (*s == '\\') {
      s++;
      if (careful && !*s)
        return -1;
    }
  }
  return 0;
}

int stepped_in_test(const char *p) { // runs: out = stepped_in_test(string)
  int count = 0;
  while (*p != ',' && *p && ++count)
    if (*p++ == '\\')
      p++;
  return count;
}

size_t pair_length(const char *key, const char *value) { // runs: out = pair_length(string, string)
  char *pair = malloc(strlen(key) + 1);
  if (!pair)
    return 0;
  strcpy(pair, key);
  strcat(pair, "=");
  strcat(pair, value);
  size_t length = strlen(pair);
  free(pair);
  return length;
}
