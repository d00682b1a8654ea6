/* Objects that go on behind what their declaration says. */
#include <stdlib.h>
#include <string.h>

extern char _data_start, _data_end, _data_image;

void copy_data(void) {
  char *from = &_data_image;
  for (char *to = &_data_start; to < &_data_end; to++)
    *to = *from++;
  memset(&_data_end, 0, 64);
}

struct packet { int length; unsigned char data[4]; };

static void mark(struct packet *p) { p->data[5] = 0; }

void with_room(size_t more) {
  struct packet *p = malloc(sizeof *p + 16 + more);
  if (p) {
    p->data[19] = 1;
    mark(p);
  }
  free(p);
}

int in_a_union(void) {
  union { struct packet packet; char room[32]; } u;
  u.packet.data[9] = 1;
  return u.room[13];
}

void past_the_room(void) {
  struct packet *p = malloc(sizeof *p + 6);
  if (p)
    p->data[10] = 1; // want: bug
  free(p);
}

struct label { int length; char text[4]; };

static void underline(struct label *l) { l->text[4] = '_'; } // want: out-of-bounds

void without_room(void) {
  struct label *l = malloc(sizeof *l);
  if (l)
    underline(l);
  free(l);
}
