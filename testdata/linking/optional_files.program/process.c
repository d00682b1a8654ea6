int getpid(void) { return 1; }
