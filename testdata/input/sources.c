/* Where input comes from, and how far it is followed. */
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static int counts[100];

void character(void) {
  int c = getchar();
  if (c != EOF)
    counts[c]++; // want: unchecked-access note "getchar"
}

void end_of_file(void) {
  static int seen[256];
  seen[getchar()] = 1; // want: unchecked-access "-1"
}

void parsed_line(FILE *f) {
  char line[32];
  if (!fgets(line, sizeof line, f)) // want: safe
    return;
  long k = strtol(line, NULL, 10);
  if (k < 100)
    counts[k] = 0; // want: unchecked-access "before the start" note "fgets"
}

void bounded(FILE *f) {
  int k;
  if (fscanf(f, "%d", &k) == 1 && k >= 0 && k < 100)
    counts[k] = 0; // want: safe
}

struct header { unsigned short kind, length; };

void from_the_network(int socket) {
  struct header h;
  char body[512];
  if (recv(socket, &h, sizeof h, 0) != sizeof h) // want: safe
    return;
  recv(socket, body, ntohs(h.length), 0); // want: unchecked-access
}

static int next_number(void) {
  int n = 0;
  scanf("%d", &n);
  return n;
}

void through_a_result(void) {
  counts[next_number()] = 0; // want: unchecked-access
}

static void mark(int k) { counts[k] = 1; }

void through_an_argument(void) {
  mark(next_number()); // want: unchecked-access note "counts[k]"
}

void until_the_line_ends(void) {
  char line[80];
  int n = 0;
  for (int c; (c = getchar()) != '\n' && c != EOF;)
    line[n++] = c; // want: unchecked-access
}

void failed_read(int fd) {
  char data[64];
  data[read(fd, data, sizeof data - 1)] = 0; // want: bug "-1"
}

int unseen(void);

void no_input(void) {
  counts[unseen()] = 0; // want: unknown
}

int main(int argc, char **argv) {
  char name[32];
  if (argc < 3)
    return 1;
  counts[atoi(argv[1])] = 0; // want: unchecked-access
  strcpy(name, argv[2]);     // want: unchecked-access
  return 0;
}
