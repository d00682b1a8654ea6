// It has main, but a file is missing.
#include "want.h"

int shared;
static int own;
void elsewhere(void);
void called_back(int *p) { want_callers(-1), want_alias(p, &shared); }

int main(void) {
  called_back(&own);
  elsewhere(), want_written(&shared), want_variable(&shared);
}
