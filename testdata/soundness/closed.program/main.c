/* The files form a program, so only the library and the other file can get behind a proof. */
#include <getopt.h>
#include <pthread.h>
#include <search.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

static int t[10];
extern int shorter[8], changed_there, (*hook_there)(int);
extern const int constant_there;
int other_prototype(), own_name(void), too_few();
void set_there(int), call_hook(int), fill_there(void *, size_t);
char *block_there(void);

static int same_name(void) { return 0; }
int hooked(int k) { return t[k]; } // want: overruns

static int by_flag, by_vector, by_control, by_stream, by_other_layout[2], by_handler, by_tree;

static void handler(int n) { by_handler = n; }
static int visit(const void *a, const void *b) { return by_tree = rand(); }

static void *thread(void *k) { return (void *)(long)t[*(int *)k]; } // want: overruns

static int through_the_library(int argc, char **argv) {
  struct option options[] = {{"big", 0, &by_flag, 99}, {0}};
  struct iovec vector = {&by_vector, sizeof by_vector};
  void *root = NULL;
  getopt_long(argc, argv, "", options, NULL);
  readv(0, &vector, 1);
  ioctl(0, FIONREAD, &by_control);
  setvbuf(stdin, (char *)&by_stream, _IOFBF, sizeof by_stream);
  signal(SIGTERM, handler);
  tsearch(t, &root, visit);
  return 0;
}

static int use(void) {
  int sum = t[by_flag]; // want: overruns
  sum += t[by_vector];  // want: overruns
  sum += t[by_control]; // want: overruns
  sum += t[by_stream];  // want: overruns
  sum += t[by_handler]; // want: overruns
  sum += t[by_tree];    // want: overruns
  sum += t[optind];     // want: overruns
  sum += t[daylight];   // want: overruns
  int k = by_other_layout[1];
  return sum + t[k]; // want: overruns
}

static int in_one_function(int argc, char **argv) {
  int flag = 0, sum = 0;
  struct option options[] = {{"big", 0, &flag, 99}, {0}};
  optind = 0, daylight = 0;
  getopt_long(argc, argv, "", options, NULL);
  sum += t[flag];   // want: overruns
  sum += t[optind]; // want: overruns
  daylight = 0;
  tzset();
  return sum + t[daylight * 10]; // want: overruns
}

static int through_a_pipe(int v) {
  int ends[2], k = 0, *there = &k, *back;
  pipe(ends);
  write(ends[1], &there, sizeof there);
  read(ends[0], &back, sizeof back);
  *back = v;
  return t[k]; // want: overruns
}

static int through_a_key(int v) {
  pthread_key_t key;
  int k = 0;
  pthread_key_create(&key, NULL);
  pthread_setspecific(key, &k);
  k = 0;
  *(int *)pthread_getspecific(key) = v;
  return t[k]; // want: overruns
}

static int through_a_search(int v) {
  int cells[2] = {0}, *found = memchr(cells, 0, sizeof cells);
  *found = v;
  int k = cells[0];
  return t[k]; // want: overruns
}

static int through_a_separator(void) {
  char text[] = "a\1", *rest = text;
  strsep(&rest, "\1");
  int k = text[1];
  return t[k - 1]; // want: overruns
}

int main(int argc, char **argv) {
  pthread_t id;
  int one = 1, sum = hooked(1) + same_name();
  thread(&one), pthread_create(&id, NULL, thread, &argc);
  hook_there = hooked, call_hook(argc);
  fill_there(by_other_layout, sizeof by_other_layout);
  sum += through_the_library(argc, argv) + use() + in_one_function(argc, argv);
  sum += through_a_pipe(argc) + through_a_key(argc) + through_a_search(argc) + through_a_separator();
  sum += other_prototype(1) + too_few();
  changed_there = 0, set_there(rand());
  sum += t[changed_there];  // want: overruns
  sum += t[own_name()];     // want: overruns
  sum += t[constant_there]; // want: overruns
  sum += block_there()[2];  // want: overruns
  sum += argv[2] != NULL;   // want: overruns
  return sum + shorter[7];  // want: overruns
}
