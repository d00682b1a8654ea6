/* Keeps the moments of the runs that say most of a probe's variables; a part of trace.c. */

/* The first ASKED variables are those that questions name. */
enum { VALUES = 16, ASKED = 3, SAMPLES = 2 * VALUES + 3 * ASKED };

/* Each sample is the moment with the best score by one measure. The order is known to gauge.go. */
static struct samples { int count; wide scores[SAMPLES], values[SAMPLES][VALUES]; } *probes[LINES];

void probe(int line, int count, int unsigned_bits, const long *given) {
  struct samples *s = probes[line] ? probes[line] : (probes[line] = calloc(1, sizeof *s));
  wide v[VALUES], scores[SAMPLES];
  int n = 0;
  for (int i = 0; i < count; i++)
    v[i] = unsigned_bits >> i & 1 ? (wide)(unsigned long)given[i] : given[i];
  /* Each is least, greatest, and nearest to zero in the shortest run, where loops are skipped. */
  for (int i = 0; i < ASKED; i++) {
    wide x = v[i % count];
    scores[n++] = -x, scores[n++] = x, scores[n++] = (x < 0 ? x : -x) * 2 * FUEL + fuel;
  }
  /* The first is furthest below and above each other one. */
  for (int i = 1; i < count; i++)
    scores[n++] = v[i] - v[0], scores[n++] = v[0] - v[i];
  for (int i = 0; i < n; i++)
    if (!s->count || scores[i] > s->scores[i]) {
      s->scores[i] = scores[i];
      memcpy(s->values[i], v, count * sizeof *v);
    }
  s->count = count;
}

static void print_probe(int line, const struct samples *s) {
  for (int i = 0; i < 3 * ASKED + 2 * (s->count - 1); i++) {
    printf("%d probe", line);
    for (int k = 0; k < s->count; k++)
      printf(s->values[i][k] < 0 ? " %ld" : " %lu", (long)s->values[i][k]);
    putchar('\n');
  }
}
