/* Counts the digits that it reads. It has three slips for Fencepost to find. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *copy_title(const char *title)
{
    char *copy = malloc(strlen(title));
    if (copy != NULL)
        strcpy(copy, title);
    return copy;
}

static void print_bars(const int *counts, int bins)
{
    for (int i = 0; i < bins; i++)
        printf("%d: %d\n", i, counts[i]);
}

int main(int argc, char **argv)
{
    int counts[10];
    for (int i = 0; i <= 10; i++)
        counts[i] = 0;

    int digit;
    while (scanf("%d", &digit) == 1)
        counts[digit]++;

    char *title = copy_title(argc > 1 ? argv[1] : "digits");
    if (title == NULL)
        return 1;
    puts(title);
    print_bars(counts, 10);
    free(title);
    return 0;
}
