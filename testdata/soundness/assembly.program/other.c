int elsewhere;
int far_slot(void) { return elsewhere; }
