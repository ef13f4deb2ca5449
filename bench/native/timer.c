/*
 * Times catalogue routines beside glibc's for the same instruction set.
 * Prints one line for each routine and size: name, size, our nanoseconds a call, glibc's.
 */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The caller removes the arguments, so one type serves all four functions. */
typedef uintptr_t routine(uintptr_t, uintptr_t, uintptr_t);
extern routine fp_strlen_sse2, fp_strlen_avx2, __strlen_sse2, __strlen_avx2;
extern routine fp_memchr_sse2, fp_memchr_avx2, __memchr_sse2, __memchr_avx2;
extern routine fp_memcmp_sse2, fp_memcmp_avx2, __memcmp_sse2, __memcmp_avx2_movbe;
extern routine fp_memmove_sse2, fp_memmove_avx2, __memmove_sse2_unaligned, __memmove_avx_unaligned;

enum function { STRLEN, MEMCHR, MEMCMP, MEMMOVE };
enum side { OURS, GLIBC, SIDES };
enum { PAGE = 4096, LARGEST = 65536, ROUNDS = 150, BYTES_A_BATCH = 1 << 19 };

static const struct pair {
  const char *name;
  enum function function;
  routine *sides[SIDES];
} pairs[] = {
    {"strlen/sse2", STRLEN, {fp_strlen_sse2, __strlen_sse2}},
    {"strlen/avx2", STRLEN, {fp_strlen_avx2, __strlen_avx2}},
    {"memchr/sse2", MEMCHR, {fp_memchr_sse2, __memchr_sse2}},
    {"memchr/avx2", MEMCHR, {fp_memchr_avx2, __memchr_avx2}},
    {"memcmp/sse2", MEMCMP, {fp_memcmp_sse2, __memcmp_sse2}},
    {"memcmp/avx2", MEMCMP, {fp_memcmp_avx2, __memcmp_avx2_movbe}},
    {"memmove/sse2", MEMMOVE, {fp_memmove_sse2, __memmove_sse2_unaligned}},
    {"memmove/avx2", MEMMOVE, {fp_memmove_avx2, __memmove_avx_unaligned}},
};

static const size_t sizes[] = {16, 256, 4096, LARGEST};

/* Offsets of the two buffers: four pairs as malloc would align them, and four ragged ones. */
static const size_t layouts[][2] = {{0, 0}, {16, 48}, {32, 96}, {80, 16}, {1, 1}, {43, 0}, {71, 29}, {118, 90}};

static _Alignas(PAGE) char first[LARGEST + PAGE], second[LARGEST + PAGE];

static double nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1e9 + now.tv_nsec;
}

struct call {
  uintptr_t a, b, n, expected;
};

/* Input that makes the function go through all n bytes. */
static struct call prepare(enum function function, size_t n, const size_t layout[2]) {
  /* Half a page apart, so that stores and loads do not alias in their low 12 bits. */
  char *a = memset(first + layout[0], 'x', n), *b = memset(second + PAGE / 2 + layout[1], 'x', n);
  switch (function) {
  case STRLEN:
    a[n] = 0;
    return (struct call){(uintptr_t)a, 0, 0, n};
  case MEMCHR:
    a[n - 1] = 'y';
    return (struct call){(uintptr_t)a, 'y', n, (uintptr_t)(a + n - 1)};
  case MEMCMP:
    return (struct call){(uintptr_t)a, (uintptr_t)b, n, 0};
  default:
    return (struct call){(uintptr_t)a, (uintptr_t)b, n, (uintptr_t)a};
  }
}

/*
 * Each routine gets its own copy of the loop. A shared call site would have many targets, and a
 * processor may predict one of them faster than the rest.
 */
static inline __attribute__((always_inline)) double time_batch(routine *code, struct call call, size_t calls) {
  uintptr_t result = 0;
  double start = nanoseconds();
  for (size_t i = 0; i < calls; i++) result = code(call.a, call.b, call.n);
  double elapsed = nanoseconds() - start;
  if ((uint32_t)result != (uint32_t)call.expected) {
    fputs("a routine returned the wrong result\n", stderr);
    exit(1);
  }
  return elapsed / calls;
}

static double time_side(size_t pair, enum side side, struct call call, size_t calls) {
#define LOOPS(i)                                                            \
  case i:                                                                   \
    if (side == OURS) return time_batch(pairs[i].sides[OURS], call, calls); \
    return time_batch(pairs[i].sides[GLIBC], call, calls);
  switch (pair) { LOOPS(0) LOOPS(1) LOOPS(2) LOOPS(3) LOOPS(4) LOOPS(5) LOOPS(6) LOOPS(7) }
  abort();
}

static double best[COUNT(pairs)][COUNT(sizes)][SIDES][COUNT(layouts)];

/* The two sides take turns, so that noise from other programs meets both. */
static void run_round(int round) {
  for (size_t pair = 0; pair < COUNT(pairs); pair++)
    for (size_t size = 0; size < COUNT(sizes); size++)
      for (size_t layout = 0; layout < COUNT(layouts); layout++) {
        struct call call = prepare(pairs[pair].function, sizes[size], layouts[layout]);
        for (int turn = 0; turn < SIDES; turn++) {
          enum side side = (turn + round) % SIDES;
          double time = time_side(pair, side, call, BYTES_A_BATCH / (sizes[size] + 64) + 16);
          double *least = &best[pair][size][side][layout];
          if (round == 0 || time < *least) *least = time;
        }
      }
}

static double mean_of_layouts(const double times[]) {
  double sum = 0;
  for (size_t layout = 0; layout < COUNT(layouts); layout++) sum += times[layout];
  return sum / COUNT(layouts);
}

int main(void) {
  if (!__builtin_cpu_supports("avx2")) {
    fputs("this benchmark needs a CPU with AVX2\n", stderr);
    return 1;
  }
  for (int round = 0; round < ROUNDS; round++) run_round(round);
  for (size_t pair = 0; pair < COUNT(pairs); pair++)
    for (size_t size = 0; size < COUNT(sizes); size++)
      printf("%s %zu %.3f %.3f\n", pairs[pair].name, sizes[size], mean_of_layouts(best[pair][size][OURS]),
             mean_of_layouts(best[pair][size][GLIBC]));
}
