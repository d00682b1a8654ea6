/* Array members and inner dimensions are bounds of their own. */
struct record { int id; char tag[4]; long stamp; };
struct outer { struct record records[2]; int count; };
union view { unsigned whole; unsigned char bytes[4]; };

void member(struct record *r) {
  int end = 4;
  r->tag[end] = 0; // want: out-of-bounds "tag"
}

void nested(unsigned k) {
  struct outer o;
  o.records[k & 1].tag[k & 3] = 0; // want: safe
  for (int i = 0; i < 3; i++)
    o.records[i].id = i; // want: possible-out-of-bounds "records"
}

void inner_dimension(void) {
  int board[5][2], column = 2;
  board[4][column - 1] = 0; // want: safe
  board[0][column] = 0;     // want: out-of-bounds
}

int in_a_union(unsigned k) {
  union view v = {k};
  int past = 4;
  int low = v.bytes[k % 4];   // want: safe
  return low + v.bytes[past]; // want: out-of-bounds
}

void no_access(void) {
  struct record r;
  r.id = 1;                   // want: no-access
  char *end = &r.tag[4];      // want: no-access
  r.stamp = sizeof r.tag[99]; // want: no-access
}

void too_wide(void) {
  _Alignas(long) char bytes[12];
  *(long *)bytes = 0;       // want: safe
  *(long *)(bytes + 8) = 0; // want: out-of-bounds
}
