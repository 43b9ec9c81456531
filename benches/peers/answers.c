// Runs the yardstick's three loops on the product's own data, so that the answers can be compared.
// Reads the arrays from standard input and writes the answers to standard output, as raw floats and bytes.
#define main yardstick_main
#include "yardstick.c"
#undef main

static void *take(size_t bytes) {
  void *data = malloc(bytes);
  if (fread(data, 1, bytes, stdin) != bytes) exit(1);
  return data;
}

// The sweeps want rows of 128, with zeros after the panel's own columns.
static float *take_padded(void) {
  float *dense = take(4 * N), *padded = calloc(PANELS * SIDE * 128, 4);
  for (int row = 0; row < PANELS * SIDE; row++) memcpy(padded + row * 128, dense + row * SIDE, 4 * SIDE);
  return padded;
}

int main(void) {
  float *x = take(4 * N), *y = take(4 * N), *z = take(4 * N), *re = take(4 * N), *im = take(4 * N), *point = take(12);
  float sum = field(x, y, z, re, im, point[0], point[1], point[2]);
  fwrite(&sum, 4, 1, stdout);

  float *source_re = take_padded(), *source_im = take_padded(), *gamma_re = take_padded(), *gamma_im = take_padded();
  float *work = floats(4 * (SIDE + 3) * STRIDE, 0, 0);
  couple(source_re, source_im, gamma_re, gamma_im, work);
  // What is left is the real part of what the last panel radiates.
  for (int row = 1; row <= SIDE; row++) fwrite(work + row * STRIDE + 16, 4, SIDE, stdout);

  float *influence = take(4 * K * N);
  uint8_t *states = take(K * N), *winners = malloc(N);
  int users[K];
  for (int k = 0; k < K; k++) users[k] = k;
  vote(states, influence, users, winners);
  fwrite(winners, 1, N, stdout);
}
