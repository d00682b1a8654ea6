/* Stands for trace.h and trace.c in the ordinary C that an interpreter runs. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SITE int line, long entered
#define HERE 0, 0
#define cut abort
#include "world.h"

static long fuel = 1500, noted;
static int *held;

/* The interpreter's record of branches shows the value. */
long note(long value) {
  if (value == 0)
    noted++;
  return value;
}

static void spend(void) {
  if (--fuel < 0)
    cut();
}

static char *writes(SITE, void *p, size_t at, size_t n) { return memmove((char *)p + at, (char *)p + at, n); }
static int *outside(void) { return pool + draw(3); }
void hold(int *p) { held = p; }

void poke(void) {
  if (held)
    *held = input();
}

#include "redirect.h"
