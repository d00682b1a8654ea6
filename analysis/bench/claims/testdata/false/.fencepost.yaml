# The model is wrong on purpose: two returns 2.
version: 1
models:
  - "two(): return 0..1"
