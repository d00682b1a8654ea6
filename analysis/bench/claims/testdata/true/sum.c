struct node {
  char name[8];
  int cells[2][3];
  struct node *next;
};

int table[4];

int sum(const struct node *list) {
  int total = 0;
  for (; list; list = list->next)
    for (int i = 0; i < 6; i++)
      total += list->cells[i / 3][i % 3];
  return total;
}
