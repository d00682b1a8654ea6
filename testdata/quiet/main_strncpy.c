/* Strncpy stops reading at the terminator, also after calls of unseen code. Nothing here may warn. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct peer { char tag[100]; };
static void *(*get_mem)(size_t) = malloc;
void set_mem(void *(*f)(size_t)) { get_mem = f; }
/* Defined only for the sanitizer run; to the checker it is unseen code. */
void log_line(const char *);
#if __has_feature(address_sanitizer)
void log_line(const char *s) { puts(s); }
#endif
static void bind_to(const char *p) {
  log_line(p);
  struct peer *q = get_mem(sizeof *q);
  if (q) strncpy(q->tag, p, sizeof q->tag - 1);
}

int main(int argc, char **argv) {
  const char *name = argc > 1 ? argv[1] : "default";
  bind_to(name);
  return 0;
}
