const int size = 1;
