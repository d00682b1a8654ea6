/* What is written on the way to a longjmp is seen by the callers of the function that catches it. */
#include <setjmp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

char tab[4];
static jmp_buf on_error;
static char message[64];

static void die(const char *s) {
  snprintf(message, sizeof message, "%s", s);
  longjmp(on_error, 1);
}

static int parse(int broken) {
  if (setjmp(on_error)) return -1;
  if (broken) die("unexpected token");
  return 0;
}

void caught(int broken) {
  char out[8];
  message[0] = 0;
  parse(broken);
  strcpy(out, message); // want: overruns
}

static void set_and_jump(int *p) { *p = 4, longjmp(on_error, 1); }
static void catch_it(int *p) { if (!setjmp(on_error)) set_and_jump(p); }

int through_a_pointer(void) {
  int i = 0;
  catch_it(&i);
  return tab[i]; // want: overruns
}

static int child_wrote;
static void spawn(void) {
  if (vfork() == 0) child_wrote = 4, _exit(0);
}

int after_vfork(void) {
  child_wrote = 0;
  spawn();
  return tab[child_wrote]; // want: overruns
}

static void *frame[5];
static int thrown;
static void builtin_throw(void) { thrown = 4, __builtin_longjmp(frame, 1); }
static void builtin_catch(void) { if (!__builtin_setjmp(frame)) builtin_throw(); }

int builtin(void) {
  thrown = 0;
  builtin_catch();
  return tab[thrown]; // want: overruns
}

int in_a_loop(unsigned long n) {
  int sum = 0;
  for (int i = 3; i >= 0; i--) {
    setjmp(on_error);
    if (n <= 1) sum = tab[(long)n - 1]; // want: overruns
  }
  return sum;
}
