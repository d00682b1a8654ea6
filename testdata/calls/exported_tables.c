/* Callers out of sight may pass any table that the program exports. */
#include <string.h>

typedef struct codec_s {
  int id;
  void (*digest)(unsigned char *to);
} codec;
struct stream { const codec *codec; };
struct private_codec { void (*digest)(unsigned char *to); };

static void short_digest(unsigned char *to) { memset(to, 1, 16); }
static void long_digest(unsigned char *to) { memset(to, 1, 32); }
static void own_digest(unsigned char *to) { memset(to, 1, 64); }
const codec codecs[] = {{1, short_digest}, {2, long_digest}};
static struct private_codec own = {own_digest};
void digest_own(unsigned char to[static 64]) { own.digest(to); }

int first_byte(const codec *c) {
  unsigned char sum[16];
  c->digest(sum); // want: bug "32"
  return sum[0];
}

int first_byte_with_room(const codec *c) {
  unsigned char sum[32];
  c->digest(sum);
  return sum[0];
}

/* Whoever set up the stream may have picked its codec to fit. */
int of_a_stream(const struct stream *s) {
  unsigned char sum[16];
  s->codec->digest(sum);
  return sum[0];
}

int of_a_private_table(const struct private_codec *c) {
  unsigned char sum[16];
  c->digest(sum);
  return sum[0];
}
