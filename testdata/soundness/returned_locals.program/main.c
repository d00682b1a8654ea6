/* A local whose function has returned has no bounds to be inside of. */
#include <stdlib.h>
#include <string.h>

struct small { char *p; };
struct large { char *p; long a, b; };
static char *kept, *handed;

static char *same(char *p) { return p; }
static void set(char *p) { handed = p; }

static char *direct(void) { char t[8], *p = t; return p; }
static char *by_a_callee(void) { char t[8]; return same(t); }
static void keep(void) { char t[8]; kept = t; }
static void hand_on(void) { char t[8]; set(t); }
static void give(char **out) { char t[8]; *out = t; }
static struct small in_registers(void) { char t[8]; struct small s = {t}; return s; }
static struct large in_memory(void) { char t[8]; struct large s = {t}; return s; }
static char *allocated(void) { char *p = __builtin_alloca(8); return p; }
static char *sometimes(int c) { static char s[8]; char t[8], *p = c ? s : t; return p; }
static char *of_a_copy(struct large s) { char *p = (char *)&s.a; return p; }
static struct small *on_the_heap(void) { char t[8]; struct small *s = malloc(sizeof *s); s->p = t; return s; }

static void use(char *p) { p[1] = 0; } // want: overruns

static void wrap(struct small *s, char *p) { s->p = p; }
static void use_alive(struct small *s) { s->p[1] = 0; } // want: safe
static void alive(void) {
  char t[8];
  struct small s;
  wrap(&s, t);
  use_alive(&s);
}

static char *of_main;
static void while_it_runs(void) { of_main[0] = 0; } // want: safe
static void at_the_end(void) { of_main[0] = 0; }    // want: overruns

int main(int argc, char **argv) {
  char own[8];
  of_main = own;
  while_it_runs();
  atexit(at_the_end);
  char *out, *held = on_the_heap()->p;
  struct large copy = {0};
  keep();
  hand_on();
  give(&out);
  alive();
  use(direct());
  direct()[0] = 0;            // want: overruns
  by_a_callee()[0] = 0;       // want: overruns
  kept[0] = 0;                // want: overruns
  handed[0] = 0;              // want: overruns
  out[0] = 0;                 // want: overruns
  held[0] = 0;                // want: overruns
  in_registers().p[0] = 0;    // want: overruns
  in_memory().p[0] = 0;       // want: overruns
  allocated()[0] = 0;         // want: overruns
  sometimes(argc > 1)[0] = 0; // want: overruns
  of_a_copy(copy)[0] = 0;     // want: overruns
  memset(direct(), 0, 4);     // want: overruns
}
