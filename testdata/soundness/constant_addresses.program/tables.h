struct item { int key, value; };
struct tables { short before[2], codes[2], after[4]; struct item items[6], spare[4]; };
extern struct tables tables;
