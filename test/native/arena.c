#include "arena.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { MARGIN = 160 };

struct window windows[ARENAS];
static byte *starts[ARENAS];

void map_arenas(void) {
  for (int arena = FIRST; arena < ARENAS; arena++) {
    /* Only a hint: where the kernel allows it, the arenas straddle 2^31 and 2^32. */
    uintptr_t middle = (uintptr_t)(0x80000000ull << arena);
    void *hint = middle ? (void *)(middle - ARENA_SIZE / 2 - PAGE) : NULL;
    byte *pages = mmap(hint, ARENA_SIZE + 2 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED || mprotect(pages + PAGE, ARENA_SIZE, PROT_READ | PROT_WRITE)) {
      perror("cannot map an arena");
      exit(2);
    }
    starts[arena] = pages + PAGE;
  }
}

size_t random_bits(void) {
  static uint64_t state = 1;
  state = state * 6364136223846793005u + 1442695040888963407u;
  return (size_t)(state ^ state >> 32);
}

size_t below(size_t limit) { return (uint64_t)(uint32_t)random_bits() * limit >> 32; }

bool one_in(size_t odds) { return below(odds) == 0; }

byte awkward_byte(void) {
  static const byte awkward[8] = {0, 0, 0x01, 0x7f, 0x80, 0x81, 0xff, 'a'};
  size_t bits = random_bits();
  return bits & 0x100 ? awkward[bits & 7] : (byte)bits;
}

static size_t choose_offset(size_t size, size_t unit) {
  size_t gap = one_in(2) ? 0 : below(MARGIN / unit) * unit;
  switch (below(4)) {
  case 0:
    return gap;
  case 1:
    return ARENA_SIZE / 2 - below(size / unit + 1) * unit; /* across a boundary between mapped pages */
  default:
    return ARENA_SIZE - size - gap;
  }
}

byte *place(enum arena arena, size_t count, size_t unit) {
  size_t size = count * unit;
  size_t offset = choose_offset(size, unit);
  size_t from = offset > MARGIN ? offset - MARGIN : 0;
  size_t to = offset + size + MARGIN < ARENA_SIZE ? offset + size + MARGIN : ARENA_SIZE;
  for (size_t i = from; i < to; i++) starts[arena][i] = awkward_byte();
  windows[arena] = (struct window){starts[arena] + from, to - from};
  return starts[arena] + offset;
}
