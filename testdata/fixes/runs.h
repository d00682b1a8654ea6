// Runs the functions of a fixture on short inputs, each in a process of its own, and prints a line for each run:
// the function, the input, and the result or "overrun". The test writes RUNS from the fixture's `// runs:` comments.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *const inputs[] = {"", "a", " ", ",", "\\", "aa", "a,", "a\\", ", ", "\\a", "aa,", " \\a", "\\a,a", "a, \\", "aaaaa"};

static size_t overrun(void) { _exit(1); }

// It comes before the report, which is slow.
void __asan_on_error(void) { overrun(); }

// Returns a block that ends just after size bytes, even if that is 0.
static void *exactly(size_t size) { return (char *)malloc(8 + size) + 8; }

#define RUN(name, ...)                                                \
  for (size_t k = 0; k < sizeof inputs / sizeof *inputs; k++) {       \
    int n = (int)strlen(inputs[k]), status;                           \
    printf("%s '%s' ", name, inputs[k]);                              \
    fflush(stdout);                                                   \
    if (fork() == 0) {                                                \
      char *text = memcpy(exactly(n), inputs[k], n);                  \
      char *string = strdup(inputs[k]);                               \
      uint8_t *bytes = (uint8_t *)text;                               \
      long *numbers = exactly(n * sizeof *numbers), out = 0;          \
      for (int i = 0; i < n; i++)                                     \
        numbers[i] = text[i];                                         \
      alarm(20);                                                      \
      __VA_ARGS__;                                                    \
      for (int i = 0; i < n; i++)                                     \
        printf("%d,%ld ", text[i], numbers[i]);                       \
      printf("%ld\n", out);                                           \
      fflush(stdout);                                                 \
      _exit(0);                                                       \
    }                                                                 \
    if (wait(&status) < 0 || status != 0)                             \
      puts("overrun");                                                \
  }

// The fixtures declare it to have a contract without a body. No run calls it.
void fill(int *values, size_t count) { abort(); }

int main(void) { RUNS }
