/* Calls that reach their buffers through a stored pointer. */
#define _GNU_SOURCE
#include <iconv.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/uio.h>

static int t[16];

void first_field(void) {
  char line[] = "ab,cd", *rest = line, copy[6];
  char *field = strsep(&rest, ","); // want: safe
  strcpy(copy, field);              // want: safe
}

int separator_is_cut(void) {
  char line[] = "a,b,c", *rest = line;
  while (strsep(&rest, ",")) {}
  return t[strlen(line) - 5]; // want: overruns
}

int rest_stays_in_the_line(void) {
  char line[] = "a,b", *rest = line;
  strsep(&rest, ",");
  line[2] = 1;
  if (rest)
    *rest = 99;
  return t[line[2]]; // want: overruns
}

void scattered(int fd) {
  char head[4], body[16], all[21];
  struct iovec v[2] = {{head, sizeof head}, {body, sizeof body}};
  ssize_t n = readv(fd, v, 2); // want: safe
  if (n >= 0)
    all[n] = 0; // want: safe
}

void scattered_too_far(int fd) {
  char head[4], body[16];
  struct iovec v[2] = {{head, sizeof head}, {body, 32}};
  readv(fd, v, 2); // want: bug "'body'"
}

void too_few_vectors(int fd) {
  char head[4];
  struct iovec v[1] = {{head, sizeof head}};
  writev(fd, v, 2); // want: bug "'v'"
}

int scattered_input(int fd) {
  unsigned char k = 0;
  struct iovec v = {&k, 1};
  readv(fd, &v, 1);
  return t[k]; // want: unchecked-access
}

int any_number_of_vectors(int fd, int n) {
  char a = 0, b = 0;
  struct iovec v[2] = {{&a, 1}, {&b, 1}};
  if (n < 0 || n > 2)
    return 0;
  readv(fd, v, n); // want: unproved
  return t[b];     // want: overruns
}

void message(int fd) {
  char body[16];
  struct iovec v = {body, sizeof body};
  struct msghdr m = {.msg_iov = &v, .msg_iovlen = 1};
  ssize_t n = recvmsg(fd, &m, 0); // want: safe
  if (n > 0)
    body[n] = 0; // want: bug
}

int control_data(int fd) {
  char body[16], control[64] = {0};
  struct iovec v = {body, sizeof body};
  struct msghdr m = {.msg_iov = &v, .msg_iovlen = 1, .msg_control = control, .msg_controllen = sizeof control};
  ssize_t n = recvmsg(fd, &m, MSG_TRUNC);
  if (n > 0)
    body[n - 1] = 0;    // want: overruns
  return t[control[0]]; // want: overruns
}

void gathered_too_far(int fd) {
  char body[16] = {0};
  struct iovec v = {body, 17};
  struct msghdr m = {.msg_iov = &v, .msg_iovlen = 1};
  sendmsg(fd, &m, 0); // want: out-of-bounds
}

int converted(iconv_t cd) {
  char from[8] = "abcdefg", to[16] = {0}, *in = from, *out = to;
  size_t unread = 7, room = sizeof to - 1;
  iconv(cd, &in, &unread, &out, &room); // want: safe
  *out = 0;                             // want: safe
  to[room] = to[sizeof to - 1 - room];  // want: safe
  return t[to[1]];                      // want: overruns
}

void converted_too_far(iconv_t cd) {
  char to[16], *out = to;
  size_t room = 4 * sizeof to;
  iconv(cd, NULL, NULL, &out, &room); // want: bug "'to'"
}
