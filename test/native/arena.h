/* Two runs of pages, each between guard pages, and random buffers placed in them. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

typedef unsigned char byte;
enum arena { FIRST, SECOND, ARENAS };
enum { PAGE = 4096, ARENA_SIZE = 16 * PAGE };

/* A buffer and the bytes on either side of it. */
struct window {
  byte *start;
  size_t size;
};
extern struct window windows[ARENAS];

void map_arenas(void);

/* Repeatable random numbers. */
size_t random_bits(void);
size_t below(size_t limit);
bool one_in(size_t odds);

/* Often one of the values that upset bit tricks and signed comparisons. */
byte awkward_byte(void);

/* Room for `count` units at or near a page's edge, amid awkward bytes. Sets the arena's window. */
byte *place(enum arena arena, size_t count, size_t unit);
