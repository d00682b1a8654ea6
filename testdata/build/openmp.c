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

void in_a_thread(void) {
#pragma omp parallel for
  for (int i = 0; i <= 4; i++)
    table[i] = 0; // want: bug
#pragma omp parallel for // want: no-access
  for (int i = 0; i < 4; i++)
    table[i] = 0; // want: safe
}

int shared_variable(void) {
  int k = 0;
#pragma omp parallel
  k = 4;
  return table[k]; // want: overruns
}

int after_a_task(void) {
  static int k;
  k = 0;
#pragma omp task
  k = 4;
#pragma omp taskwait
  return table[k]; // want: overruns
}
