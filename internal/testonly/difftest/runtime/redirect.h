/* Makes a program spend fuel in its loops, and take its input from world.h. */
#define for(...) for (__VA_ARGS__) if (spend(), 0) {} else
#define while(...) while (spend(), (__VA_ARGS__))
#define goto if (spend(), 0) {} else goto

#define rand traced_rand
#define random() (long)traced_rand()
#define lrand48 random
#define mrand48() (long)(int)input()
#define arc4random traced_arc4random
#define arc4random_uniform traced_arc4random_uniform
#define getchar traced_getchar
#define getw(stream) (int)input()
/* These are given only text from outside, which may spell any number. */
#define atoi(s) (int)input()
#define strtol(s, end, base) input()
#define strtoul(s, end, base) (unsigned long)input()
#define scanf(...) traced_scanf(HERE, __VA_ARGS__)
#define fread(p, size, n, stream) traced_fread(HERE, p, size, n)
#define qsort(...) traced_qsort(HERE, __VA_ARGS__)
#define fgets(s, n, stream) traced_fgets(HERE, s, n)
#define read(...) traced_read(HERE, __VA_ARGS__)
