/* Until its address is handed on, no call can write or free a new block, though unseen code gets it later. */
#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct job { struct job *next, **link; int n; char name[8]; };
void unseen(void);
void submit(struct job *);
void submit_number(uintptr_t);
void submit_text(char *);
int slots[4];
struct job *current;

struct job *new_job(void) {
  struct job *job = calloc(1, sizeof *job);
  if (!job)
    abort();
  return job;
}

struct job *new_current(void) { return current = new_job(); }
void label(struct job *job) { unseen(), strcpy(job->name, "job"); }
void enlarge(struct job *job) { job->n = 4; }
struct job *same(struct job *job) { return job; }
void remember(struct job *job) { current = job; }
void remember_nested(struct job *job) { remember(same(job)); }
void give_back(struct job *job, struct job **to) { *to = job; }

void before_and_after(void) {
  struct job *job = new_job();
  job->n = 3;
  unseen();
  slots[job->n] = 0; // want: safe
  submit(job);
  job->n = 0; // want: unproved
}

void lent(void) {
  struct job *job = new_job();
  label(same(job));
  job->n = 3; // want: safe
  enlarge(job);
  int n = job->n; // want: safe
  slots[n] = 0;   // want: overruns
  submit(job);
}

void block_or_local(int large) {
  char local[8], *text = large ? malloc(64) : local;
  unseen();
  text[7] = 0; // want: safe
  submit_text(text);
  text[7] = 0; // want: unproved
}

void local(void) {
  struct job job = {.n = 3};
  unseen();
  slots[job.n] = 0; // want: safe
  submit(&job);
  job.n = 3;
  unseen();
  slots[job.n] = 0; // want: unproved
}

void new_in_each_round(int rounds) {
  while (rounds--) {
    struct job *job = new_job();
    unseen();
    job->n = 0; // want: safe
    submit(job);
  }
}

void given_in_an_earlier_round(int rounds) {
  struct job *job = new_job(), local;
  while (rounds--) {
    local.n = 3;
    unseen();
    job->n = 0;         // want: unproved
    slots[local.n] = 0; // want: unproved
    current = job, submit(&local);
  }
}

void of_the_round_before(int rounds) {
  for (struct job *last = NULL; rounds--;) {
    struct job *job = new_job();
    unseen();
    if (last)
      last->n = 0; // want: unproved
    current = last = job;
  }
}

#define NEAR_MISS(name, make, give) \
  struct job *name(int k) {         \
    struct job *job = make, *other; \
    give;                           \
    unseen();                       \
    return job;                     \
  }
NEAR_MISS(kept_alone, new_job(), submit(NULL))
NEAR_MISS(kept_by_maker, new_current(), )
NEAR_MISS(kept_by_callee, new_job(), remember_nested(job))
NEAR_MISS(on_one_path, new_job(), if (k) current = job)
NEAR_MISS(by_a_member, new_job(), submit_text(job->name + k))
NEAR_MISS(as_a_number, new_job(), submit_number((uintptr_t)job))
NEAR_MISS(through_a_result, new_job(), current = same(job))
NEAR_MISS(through_the_library, new_job(), current = memset(job, 0, sizeof *job))
NEAR_MISS(through_a_cell, new_job(), (give_back(job, &other), current = other))
NEAR_MISS(through_itself, new_job(), (job->link = &job->next, current = (struct job *)job->link))
NEAR_MISS(through_a_choice, new_job(), current = k ? job : current)
NEAR_MISS(as_an_end, new_job(), (strtol(job->name, (char **)&other, 10), current = other))

void near_misses(int k) {
  struct job *job = kept_alone(k);
  unseen();
  job->n = 0;                    // want: safe
  kept_by_maker(k)->n = 0;       // want: unproved
  kept_by_callee(k)->n = 0;      // want: unproved
  on_one_path(k)->n = 0;         // want: unproved
  by_a_member(k)->n = 0;         // want: unproved
  as_a_number(k)->n = 0;         // want: unproved
  through_a_result(k)->n = 0;    // want: unproved
  through_the_library(k)->n = 0; // want: unproved
  through_a_cell(k)->n = 0;      // want: unproved
  through_itself(k)->n = 0;      // want: unproved
  through_a_choice(k)->n = 0;    // want: unproved
  as_an_end(k)->n = 0;           // want: unproved
}

jmp_buf again;

void after_a_jump(void) {
  struct job job;
  if (setjmp(again)) {
    job.n = 3;
    unseen();
    slots[job.n] = 0; // want: unproved
    return;
  }
  submit(&job);
}
