#include "tables.h"

struct tables tables = {.before = {1}};
