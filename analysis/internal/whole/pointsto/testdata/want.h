// The markers of these fixtures. Each asks about one byte.
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef const volatile void *any;

void want_alias(any, any), want_apart(any, any);
void want_holds(any cell, any target), want_lacks(any cell, any target);
void want_constant(any global), want_variable(any global);
void want_callers(int n); // of this function; -1 if some are unknown

// About the call before.
void want_written(any), want_kept(any), want_freed(any), want_live(any);
void want_targets(int n); // -1 if some are unknown
