/* Tabs, and braces on lines of their own. */
#include <stdio.h>

int counts[8];

void bare_loop(int rounds)
{
	unsigned char key = getchar();
	if (rounds < 0)
	{
		return;
	}
	for (int i = 0; i < rounds; i++)
		counts[key] +=
			i;
}
