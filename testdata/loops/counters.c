/* Counted loops, and counters that move together. */
#include <stdlib.h>

static int cells[24];

void downwards(void) {
  for (int i = 23; i >= 0; i--)
    cells[i] = 0; // want: safe
  for (unsigned i = 24; i--;)
    cells[i] = 0; // want: safe
  for (int i = 24; i > 0; i--)
    cells[i] = 0; // want: possible-out-of-bounds "24"
}

void never_negative(void) {
  for (unsigned i = 23; i >= 0; i--)
    cells[i] = 0; // want: bug
}

void strides(void) {
  for (int i = 0; i < 24; i += 3)
    cells[i + 2] = 0; // want: safe
  for (int i = 0; i != 24; i += 4)
    cells[i + 3] = 0; // want: safe
  for (int i = 0; i < 24; i += 5)
    cells[i + 4] = 0; // want: possible-out-of-bounds
}

void tested_last(void) {
  int i = 0;
  do
    cells[i] = 0; // want: safe
  while (++i < 24);
  i = 0;
  do
    cells[i] = 0; // want: possible-out-of-bounds
  while (i++ < 24);
}

void twice_as_fast(void) {
  int to = 0;
  for (int from = 0; from < 12; from++) {
    cells[to++] = from; // want: safe
    cells[to++] = 0;    // want: safe
  }
  cells[to] = 0; // want: out-of-bounds
}

int filtered(int (*keep)(int)) {
  int kept = 0;
  for (int i = 0; i < 24; i++)
    if (keep(i))
      cells[kept++] = i; // want: safe
  return kept;
}

void triangle(void) {
  for (int i = 0; i < 24; i++)
    for (int j = 0; j <= i; j++)
      cells[i - j] += cells[j]; // want: safe
}

void insertion(int key) {
  for (int i = 1; i < 24; i++) {
    int j = i;
    for (; j > 0 && cells[j - 1] > key; j--) // want: safe
      cells[j] = cells[j - 1];               // want: safe
    cells[j] = key;                          // want: safe
  }
}

void next_neighbour(void) {
  for (int i = 0; i < 24; i++)
    if (cells[i] > cells[i + 1]) // want: possible-out-of-bounds at "cells[i + 1]"
      return;
}

int search_runs_out(int key) {
  int i = 0;
  while (i < 24 && cells[i] != key) // want: safe
    i++;
  return cells[i]; // want: possible-out-of-bounds
}

void ring(int rounds) {
  int head = 0, tail = 0;
  while (rounds-- > 0) {
    cells[head] = cells[tail]; // want: safe
    head = (head + 1) % 24;
    if (++tail == 24)
      tail = 0;
  }
}

int halving(int key) {
  int low = 0, high = 23;
  while (low <= high) {
    int middle = (low + high) / 2;
    if (cells[middle] == key) // want: safe
      return middle;
    if (cells[middle] < key)
      low = middle + 1;
    else
      high = middle - 1;
  }
  return -1;
}

void image(unsigned short height, unsigned short width) {
  char *pixels = calloc(height, width);
  if (!pixels)
    return;
  for (size_t y = 0; y < height; y++)
    for (size_t x = 0; x < width; x++)
      pixels[y * width + x] = 0; // want: safe
  for (size_t y = 0; y <= height; y++)
    for (size_t x = 0; x < width; x++)
      pixels[y * width + x] = 0; // want: possible-out-of-bounds
}

void by_goto(void) {
  int i = 0;
again:
  cells[i] = 0; // want: safe
  if (++i < 24)
    goto again;
}

void two_ways_in(int skip) {
  int i = 0;
  if (skip)
    goto middle;
  while (i < 24) {
    cells[i & 15] = 0; // want: safe
  middle:
    i++;
  }
}
