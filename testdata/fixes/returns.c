/* An early exit returns a failure of the right type, and gives back what is held. */
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define API __attribute__((visibility("default")))
#define PUBLIC(type) API type
#define EXPORT
#define VOID void
#define ERR_NONE 0
#define ERR_RANGE 3

typedef char *text;
typedef uint8_t status_t;
typedef int json_bool;
enum colour { RED, GREEN };

struct lock;
extern struct lock *guard;
void mutex_take(struct lock *), mutex_give(struct lock *), lock(void), unlock(void), keep(void *);
int try_unlock(void);

int counts[16];
char *names[16], *cached;

static unsigned ask(void) {
  unsigned value;
  return scanf("%u", &value) == 1 ? value : 0;
}

API void macro_before_void(void) { unsigned i = ask(); counts[i] = getchar(); }
PUBLIC(void) macro_around_void(void) { unsigned i = ask(); counts[i] = getchar(); }
VOID macro_for_void(void) { unsigned i = ask(); counts[i] = getchar(); }
PUBLIC(char *) macro_around_pointer(void) { unsigned i = ask(); return names[i]; }
int EXPORT macro_after_int(void) { unsigned i = ask(); return counts[i] + 1; }
text typedef_of_pointer(void) { unsigned i = ask(); return names[i]; }
json_bool typedef_of_truth(void) { unsigned i = ask(); return counts[i] > 0; }
int int_as_truth(void) { unsigned i = ask(); return counts[i] == 7; }
enum colour no_error_among_them(void) { unsigned i = ask(); return counts[i] ? RED : GREEN; }
unsigned zero_is_success(void) { unsigned i = ask(); counts[i] = getchar(); return 0; }

#pragma clang diagnostic ignored "-Wunknown-warning-option"
#pragma clang diagnostic ignored "-Wdeprecated-non-prototype"
int EXPORT old_style(scale)
  int scale;
{
  unsigned i = ask();
  return counts[i] * scale;
}

status_t shows_the_error(int n) { if (n > 9) return ERR_RANGE; return ERR_NONE; }
status_t error_of_its_type(void) { unsigned i = ask(); counts[i] = getchar(); return ERR_NONE; }

int early_success(int n) {
  unsigned i = ask();
  if (n == 0)
    return 0;
  counts[i] = getchar();
  return 2;
}

const char *null_is_success(int n) {
  unsigned i = ask();
  if (n < 0)
    return "negative";
  counts[i] = getchar();
  return NULL;
}

void never_comes_back(void) {
  unsigned i = ask();
  puts(names[i]);
  exit(1);
}

int holds_a_lock(void) {
  unsigned i = ask();
  mutex_take(guard);
  int value = counts[i];
  mutex_give(guard);
  return value;
}

int locks_later(void) {
  unsigned i = ask();
  int value = counts[i];
  lock();
  counts[0] = value;
  unlock();
  return value;
}

int unlock_is_not_plain(void) {
  unsigned i = ask();
  lock();
  int value = counts[i];
  return try_unlock() + value;
}

int *block_would_be_returned(void) {
  unsigned i = ask();
  int *copy = malloc(sizeof *copy);
  if (!copy)
    return NULL;
  *copy = counts[i];
  return copy;
}

int frees_once(int quick) {
  unsigned i = ask();
  char *scratch = malloc(8);
  if (quick) {
    int value = counts[i];
    free(scratch);
    return value;
  }
  free(scratch);
  return 0;
}

int closes_if_open(const char *path) {
  unsigned i = ask();
  FILE *log = fopen(path, "w");
  int value = counts[i];
  if (log)
    fclose(log);
  return value;
}

int replaces_a_global(char *fresh) {
  unsigned i = ask();
  int value = counts[i];
  free(cached);
  cached = fresh;
  return value;
}

int label_reports_success(int n) {
  int status = 0;
  unsigned i = ask();
  char *scratch = malloc(8);
  if (n == 0)
    goto done;
  counts[i] = getchar();
done:
  free(scratch);
  return status;
}

int label_after_success(void) {
  unsigned i = ask();
  char *scratch = malloc(8);
  if (!scratch)
    goto fail;
  counts[i] = getchar();
  keep(scratch);
  return 0;
fail:
  free(scratch);
  return -1;
}

void label_frees_too(char *packet, int length) {
  unsigned i = ask();
  if (length < 2)
    goto bad_length;
  counts[i] = getchar();
  free(packet);
  return;
bad_length:
  free(packet);
}

int sets_errno(const int *out) {
  unsigned i = ask();
  if (!out) {
    errno = EFAULT;
    return -1;
  }
  return counts[i] + *out;
}

int tests_the_close(const char *path) {
  unsigned i = ask();
  FILE *in = fopen(path, "r");
  if (!in)
    return -1;
  counts[i] = fgetc(in);
  if (fclose(in) != 0)
    return -1;
  return 0;
}

int flag_is_a_yes(void) {
  unsigned i = ask();
  return counts[i] & 4;
}

int bit_of_a_set(int bit) {
  unsigned i = ask();
  return counts[i] & (1 << bit);
}

int choice_of_truths(void) {
  unsigned i = ask();
  return counts[i] ? 1 : 0;
}

int wider_mask_leaves_a_number(void) {
  unsigned i = ask();
  return counts[i] & 0xff;
}
