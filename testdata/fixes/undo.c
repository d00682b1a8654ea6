/* A jump is not preferred if it passes over code that puts something back, or that ends the process. */
#include <stdio.h>
#include <unistd.h>

struct parser {
  int depth, mode;
};

int counts[16];
int busy;

void motor_on(void), motor_off(void), pin_write(int pin, int level), use(const void *data);

static unsigned ask(void) {
  unsigned value;
  return scanf("%u", &value) == 1 ? value : 0;
}

void opposite_calls(void) {
  unsigned i = ask();
  motor_on();
  counts[i] = 1;
  motor_off();
}

void pin_is_switched_back(void) {
  unsigned i = ask();
  pin_write(3, 0);
  counts[i] = 1;
  pin_write(3, 1);
}

void flag_is_cleared(void) {
  unsigned i = ask();
  busy = 1;
  counts[i] = 1;
  busy = 0;
}

int depth_is_counted_down(struct parser *p) {
  unsigned i = ask();
  p->depth++;
  counts[i] = 1;
  p->depth--;
  return 0;
}

void mode_is_put_back(struct parser *p, int mode) {
  unsigned i = ask();
  int old = p->mode;
  p->mode = mode;
  counts[i] = 1;
  p->mode = old;
}

void each_round_switches(int rounds) {
  for (int round = 0; round < rounds; round++) {
    unsigned i = ask();
    motor_on();
    counts[i] = 1;
    motor_off();
  }
}

void child_must_not_return(void) {
  unsigned i = ask();
  if (fork() == 0) {
    counts[i] = 1;
    _exit(0);
  }
}

void a_local_needs_no_undoing(void) {
  unsigned i = ask();
  int step;
  step = 1;
  use(&step);
  counts[i] = 1;
  step = 2;
  use(&step);
}
