/* A sweep's cases as cases.ts writes them, and the arena that they are painted into. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define ARENA_SIZE (128 << 20)
#define MARGIN 64

typedef struct {
  int32_t start, size, pattern, span, before, after, marks; /* then offset and value, for each mark */
} Buffer;

typedef struct {
  int32_t buffers, length, sign, expected; /* then the buffers; `length` is n, if the function has one */
} Case;

static unsigned char *arena, *patterns;
static int32_t *cases, *cases_end;

static void *slurp(const char *path, size_t *size) {
  FILE *file = fopen(path, "rb");
  if (!file) exit(2);
  fseek(file, 0, SEEK_END);
  *size = ftell(file);
  rewind(file);
  void *bytes = malloc(*size);
  if (fread(bytes, 1, *size, file) != *size) exit(2);
  return bytes;
}

static void load(char **paths) {
  size_t size;
  patterns = slurp(paths[0], &size);
  cases = slurp(paths[1], &size);
  cases_end = cases + size / 4;
  arena = memset(aligned_alloc(4096, ARENA_SIZE), 0, ARENA_SIZE);
}

/* Paints a case, and gives the next. A start of -1 is NULL. */
static int32_t *paint(const Case *call, const Buffer *buffers[2]) {
  int32_t *next = (int32_t *)(call + 1);
  for (int index = 0; index < call->buffers; index++) {
    const Buffer *buffer = buffers[index] = (Buffer *)next;
    next = (int32_t *)(buffer + 1) + 2 * buffer->marks;
    if (buffer->start < 0) continue;
    memset(arena + buffer->start - MARGIN, buffer->before, MARGIN);
    memset(arena + buffer->start + buffer->size, buffer->after, MARGIN);
  }
  for (int index = 0; index < call->buffers; index++) {
    const Buffer *buffer = buffers[index];
    if (buffer->start < 0) continue;
    unsigned char *bytes = arena + buffer->start;
    int done = buffer->size < buffer->span ? buffer->size : buffer->span;
    memcpy(bytes, patterns + buffer->pattern, done);
    for (; done < buffer->size; done *= 2) memcpy(bytes + done, bytes, done < buffer->size - done ? done : buffer->size - done);
    const int32_t *mark = (int32_t *)(buffer + 1);
    for (int left = buffer->marks; left > 0; left--, mark += 2) bytes[mark[0]] = mark[1];
  }
  return next;
}

static uint64_t call_routine(uint64_t first, uint64_t second, const Case *call, const Buffer *buffers[2]);

/* Prints the cases, the seconds, and the results that were wrong. `base` is the arena's address to the routine. */
static int time_cases(uint64_t base) {
  struct timespec start, end;
  long count = 0, wrong = 0;
  clock_gettime(CLOCK_MONOTONIC, &start);
  for (int32_t *at = cases; at < cases_end; count++) {
    const Case *call = (Case *)at;
    const Buffer *buffers[2];
    uint64_t pointers[2] = {0, 0};
    at = paint(call, buffers);
    for (int index = 0; index < call->buffers; index++) pointers[index] = buffers[index]->start < 0 ? 0 : base + buffers[index]->start;
    uint64_t result = call_routine(pointers[0], pointers[1], call, buffers);
    if (call->sign) wrong += ((int)result > 0) - ((int)result < 0) != call->expected;
    else wrong += result != (call->expected < 0 ? pointers[0] : (uint64_t)call->expected);
  }
  clock_gettime(CLOCK_MONOTONIC, &end);
  printf("%ld %f %ld\n", count, end.tv_sec - start.tv_sec + (end.tv_nsec - start.tv_nsec) / 1e9, wrong);
  return 0;
}
