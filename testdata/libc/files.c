/* Everyday uses of files, sockets, allocators and sorting. */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <dirent.h>
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

void copies_a_file(int from, int to) {
  char block[512];
  for (ssize_t n; (n = read(from, block, sizeof block)) > 0;)
    write(to, block, n); // want: safe
}

void failure_as_a_size(int from, int to) {
  char block[512];
  ssize_t n = read(from, block, sizeof block);
  write(to, block, n); // want: bug
}

void full_block_has_no_room(int fd) {
  char block[512];
  ssize_t n = recv(fd, block, sizeof block, 0);
  if (n > 0)
    block[n] = 0; // want: bug
}

void room_for_the_terminator(int fd) {
  char block[512];
  ssize_t n = read(fd, block, sizeof block - 1);
  if (n < 0)
    return;
  block[n] = 0; // want: safe
  puts(block);  // want: safe
}

void never_terminated(int fd) {
  char block[512];
  if (read(fd, block, sizeof block) > 0)
    puts(block); // want: bug
}

void zeroed_first(int fd) {
  char block[512] = "";
  if (read(fd, block, sizeof block - 1) > 0)
    puts(block); // want: safe
}

void reads_until_full(int fd) {
  char block[512];
  for (size_t got = 0; got < sizeof block;) {
    ssize_t n = read(fd, block + got, sizeof block - got); // want: safe
    if (n <= 0)
      break;
    got += n;
  }
}

void forgets_what_it_has(int fd) {
  char block[512];
  for (size_t got = 0; got < sizeof block;) {
    ssize_t n = read(fd, block + got, sizeof block); // want: bug
    if (n <= 0)
      break;
    got += n;
  }
}

void link_target(const char *path) {
  char target[256];
  ssize_t n = readlink(path, target, sizeof target);
  if (n != -1)
    target[n] = 0; // want: bug
}

void working_folder(void) {
  char folder[256], label[64];
  if (!getcwd(folder, sizeof folder)) // want: safe
    return;
  puts(folder);          // want: safe
  strcpy(label, folder); // want: unchecked-access
}

void entry_names(DIR *dir) {
  char name[32];
  for (struct dirent *e; (e = readdir(dir));)
    strcpy(name, e->d_name); // want: unchecked-access
}

void elements_not_bytes(FILE *f) {
  int values[16];
  size_t n = fread(values, sizeof *values, 16, f); // want: safe
  for (size_t i = 0; i < n; i++)
    values[i]++;                                   // want: safe
  fread(values, sizeof *values, sizeof values, f); // want: bug
}

void length_in_the_header(FILE *f) {
  char name[64];
  uint32_t length;
  if (fread(&length, sizeof length, 1, f) == 1)
    fread(name, 1, ntohl(length), f); // want: unchecked-access
}

void checked_after_the_swap(FILE *f) {
  char name[64];
  uint16_t length;
  if (fread(&length, sizeof length, 1, f) == 1 && ntohs(length) <= sizeof name)
    fread(name, 1, ntohs(length), f); // want: safe
}

void signed_length(FILE *f) {
  char name[64];
  int length;
  if (fread(&length, sizeof length, 1, f) == 1 && length <= 64)
    fread(name, 1, length, f); // want: unchecked-access
}

void whole_file(FILE *f) {
  fseek(f, 0, SEEK_END);
  long size = ftell(f);
  char *text = size < 0 ? NULL : malloc(size);
  if (!text)
    return;
  fread(text, 1, size, f); // want: safe
  text[size] = 0;          // want: out-of-bounds
}

void lines(FILE *f) {
  char *line = NULL, field[16];
  size_t size = 0;
  for (ssize_t n; (n = getline(&line, &size, f)) > 0;) {
    line[n - 1] = 0;     // want: safe
    strcpy(field, line); // want: unchecked-access
  }
  free(line);
}

void mapped(int fd, size_t size) {
  char *all = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0);
  if (all == MAP_FAILED)
    return;
  for (size_t i = 0; i < size; i++)
    putchar(all[i]);  // want: safe
  putchar(all[size]); // want: out-of-bounds
}

void address_text(const struct in6_addr *address) {
  char text[16];
  inet_ntop(AF_INET6, address, text, INET6_ADDRSTRLEN); // want: bug
}

void waits(void) {
  struct pollfd fds[2] = {0};
  poll(fds, 2, -1);          // want: safe
  poll(fds, sizeof fds, -1); // want: bug
}

static int order(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

int sorted(int key) {
  int values[8] = {0};
  qsort(values, 8, sizeof *values, order); // want: safe
  int *found = bsearch(&key, values, 8, sizeof *values, order);
  return found ? *found : 0; // want: safe
}

void sorts_bytes_as_elements(void) {
  int values[8] = {0};
  qsort(values, sizeof values, sizeof *values, order); // want: out-of-bounds
}

void aligned(void) {
  void *block;
  if (posix_memalign(&block, 64, 100) == 0)
    memset(block, 0, 128); // want: out-of-bounds
}

void grown_in_bytes(size_t n) {
  int *values = realloc(NULL, n);
  for (size_t i = 0; values && i < n; i++)
    values[i] = 0; // want: bug
}

int dice(void) {
  static int faces[6];
  faces[rand() % 6]++;            // want: safe
  return faces[rand() % 6 + 1]++; // want: bug
}

int magnitude(int k) {
  static int slots[8];
  return slots[abs(k % 8)]; // want: safe
}

int lowest_bit(unsigned bits) {
  static int slots[32];
  return bits ? slots[__builtin_ctz(bits)] + slots[31 - __builtin_clz(bits)] : 0; // want: safe
}

int end_of_a_number(FILE *f) {
  char line[16], *end;
  if (!fgets(line, sizeof line, f))
    return 0;
  strtol(line, &end, 10);
  return *end; // want: safe
}

int checked_by_conversion(const char *s) {
  static int slots[8];
  return atoi(s) >= 0 && atoi(s) < 8 ? slots[atoi(s)] : 0; // want: conditional
}

int input_checked_by_conversion(void) {
  static int slots[8];
  const char *s = getenv("SLOT");
  return s && atoi(s) >= 0 && atoi(s) < 8 ? slots[atoi(s)] : 0; // want: safe
}

void fortified(const char *s) {
  char name[8];
  __builtin___memcpy_chk(name, s, 9, __builtin_object_size(name, 0)); // want: out-of-bounds
}

void options(int argc, char **argv) {
  char name[16];
  for (int option; (option = getopt(argc, argv, "n:")) != -1;) {
    puts(optarg);         // want: safe
    strcpy(name, optarg); // want: unchecked-access note "getopt"
  }
}
