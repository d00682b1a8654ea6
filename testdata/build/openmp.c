// flags: -fopenmp
char table[4];

// The loop counts in a copy of i.
int after_loop(void) {
  int i = 4;
#pragma omp parallel for
  for (i = 0; i < 3; i++)
    table[i] = 0;
  return table[i]; // want: overruns
}
