/* Valid random arguments for each shape of function. Buffers are as small as the contract allows. */
#pragma once
#include <stdint.h>
#include <string.h>
#include <wchar.h>

#include "arena.h"

struct call {
  uintptr_t a, b, c, d;
};
#define CALL(a, b, c, d) ((struct call){(uintptr_t)(a), (uintptr_t)(b), (uintptr_t)(c), (uintptr_t)(d)})

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* An int argument of which only the low byte may count. */
static uintptr_t with_junk(byte c) { return random_bits() << 8 | c; }

/* A limit that a real buffer could have: below, at or above the length. */
static size_t size_near(size_t length) { return one_in(2) ? length + below(2) : below(2 * length + 40); }

/* The same, or a limit that wraps when added to a pointer or scaled to bytes. */
static size_t limit_near(size_t length) {
  if (!one_in(4)) return size_near(length);
  return one_in(2) ? SIZE_MAX - below(70) : ((size_t)1 << (sizeof(size_t) * 8 - 1 - below(2))) + below(4);
}

/* `length` units other than `stop`, then `stop` itself, all cut short at `limit`. */
static byte *run_until(enum arena arena, size_t length, size_t limit, size_t unit, byte stop) {
  size_t count = least(length + 1, limit);
  byte *s = place(arena, count, unit);
  bool ascii = unit == 1 && one_in(2);
  for (size_t i = 0; i < count; i++) {
    byte *at = s + i * unit;
    if (ascii) *at &= 0x7f;
    if (i == length) memset(at, stop, unit);
    else if (unit == 1 ? *at == stop : *(wchar_t *)at == 0) at[below(unit)] ^= 0x20;
  }
  return s;
}

static byte *string(enum arena arena, size_t length, size_t unit) {
  return run_until(arena, length, SIZE_MAX, unit, 0);
}

/* Leaves at most two of `c` in s. Other bytes never become zero. */
static void ration(byte *s, size_t n, byte c) {
  for (size_t i = 0; i < n; i++)
    if (s[i] == c) s[i] = c == 'x' ? 'y' : 'x';
  for (size_t copies = n ? below(3) : 0; copies; copies--) s[below(n)] = c;
}

/* Makes b a copy of a with at most two changes. */
static void nearly_copy(byte *b, const byte *a, size_t n) {
  memcpy(b, a, n);
  size_t at = below(n);
  for (size_t changes = n ? below(3) : 0; changes; changes--, at = least(at + below(8), n - 1)) b[at] = awkward_byte();
}

static struct call measure(size_t length, size_t unit) { return CALL(string(FIRST, length, unit), 0, 0, 0); }

static struct call measure_up_to(size_t length, size_t unit) {
  size_t n = limit_near(length);
  return CALL(run_until(FIRST, length, n, unit, 0), n, 0, 0);
}

static struct call search_up_to(size_t length, size_t unit) {
  size_t n = limit_near(length);
  byte c = awkward_byte();
  return CALL(run_until(FIRST, length, n, unit, c), with_junk(c), n, 0);
}

static struct call search_to_match(size_t length, size_t unit) {
  byte c = awkward_byte();
  return CALL(run_until(FIRST, length, SIZE_MAX, unit, c), with_junk(c), 0, 0);
}

/* One of the n units, or a value that differs from it in one byte. */
static wchar_t unit_like_one_in(const wchar_t *s, size_t n) {
  wchar_t c = n ? s[below(n)] : 0;
  return one_in(3) ? c ^ 1 << 8 * below(sizeof c) : c;
}

static struct call search_units(size_t n, size_t unit) {
  wchar_t *s = (wchar_t *)place(FIRST, n, unit);
  return CALL(s, unit_like_one_in(s, n), n, 0);
}

static struct call search_wide_string(size_t length, size_t unit) {
  wchar_t *s = (wchar_t *)string(FIRST, length, unit);
  return CALL(s, unit_like_one_in(s, length + 1), 0, 0);
}

static struct call search_buffer(size_t n, size_t unit) {
  byte *s = place(FIRST, n, unit), c = awkward_byte();
  ration(s, n, c);
  return CALL(s, with_junk(c), n, 0);
}

static struct call search_string(size_t length, size_t unit) {
  byte *s = string(FIRST, length, unit), c = awkward_byte();
  if (c) ration(s, length, c);
  return CALL(s, with_junk(c), 0, 0);
}

static struct call search_set(size_t length, size_t unit) {
  byte *s = string(FIRST, length, unit), *set = string(SECOND, below(one_in(8) ? 40 : 4), unit);
  for (byte *member = set; *member; member++) ration(s, length, *member);
  return CALL(s, set, 0, 0);
}

static struct call mostly_zero(size_t n, size_t unit) {
  byte *s = memset(place(FIRST, n, unit), one_in(16), n);
  if (n && one_in(2)) s[below(n)] = awkward_byte();
  return CALL(s, n, 0, 0);
}

static struct call two_buffers(size_t n, size_t unit) {
  byte *a = place(FIRST, n, unit), *b = place(SECOND, n, unit);
  nearly_copy(b, a, n * unit);
  return CALL(a, b, n, 0);
}

static struct call strings_cut_at(size_t length, size_t n, size_t unit) {
  size_t other = one_in(3) ? size_near(length) : length;
  byte *a = run_until(FIRST, length, n, unit, 0), *b = run_until(SECOND, other, n, unit, 0);
  nearly_copy(b, a, least(least(length, other), n) * unit);
  return CALL(a, b, n, 0);
}

static struct call two_strings(size_t length, size_t unit) { return strings_cut_at(length, SIZE_MAX, unit); }

static struct call two_strings_up_to(size_t length, size_t unit) {
  return strings_cut_at(length, limit_near(length), unit);
}

static struct call copy_apart(size_t n, size_t unit) {
  byte *d = place(FIRST, n, unit);
  return CALL(d, place(SECOND, n, unit), n, 0);
}

static struct call copy_apart_or_in_place(size_t n, size_t unit) {
  struct call call = copy_apart(n, unit);
  if (one_in(16)) call.b = call.a;
  return call;
}

static struct call copy_overlapping(size_t n, size_t unit) {
  if (one_in(4)) return copy_apart(n, unit);
  size_t distance = below(one_in(2) ? 70 : n + 2);
  byte *low = place(FIRST, n + distance, unit), *high = low + distance * unit;
  return one_in(2) ? CALL(low, high, n, 0) : CALL(high, low, n, 0);
}

static struct call copy_checked(size_t n, size_t unit) {
  size_t dmax = size_near(n), distance = below(2 * n + 2);
  byte *low = place(FIRST, distance + (n > dmax ? n : dmax), unit), *high = low + distance;
  struct call call = one_in(2) ? CALL(low, dmax, high, n) : CALL(high, dmax, low, n);
  if (one_in(16)) call.a = 0;
  if (one_in(16)) call.b = ~(SIZE_MAX >> 1) + below(2);
  if (one_in(16)) call.c = 0;
  if (one_in(16)) call.d = SIZE_MAX - below(2);
  return call;
}

static struct call copy_until(size_t length, size_t unit) {
  size_t n = limit_near(length);
  byte c = awkward_byte(), *d = place(FIRST, least(length + 1, n), unit), *s = run_until(SECOND, length, n, unit, c);
  return CALL(d, s, with_junk(c), n);
}

static struct call copy_string(size_t length, size_t unit) {
  byte *d = place(FIRST, length + 1, unit);
  return CALL(d, string(SECOND, length, unit), 0, 0);
}

static struct call copy_padded(size_t length, size_t unit) {
  size_t n = size_near(length);
  byte *d = place(FIRST, n, unit);
  return CALL(d, run_until(SECOND, length, n, unit, 0), n, 0);
}

static struct call copy_to_end(size_t length, size_t unit) {
  struct call call = copy_padded(length, unit);
  call.c += call.a;
  return call;
}

static struct call fill(size_t n, size_t unit) {
  byte *d = place(FIRST, n, unit);
  return CALL(d, with_junk(awkward_byte()), n, 0);
}

static struct call clear(size_t n, size_t unit) { return CALL(place(FIRST, n, unit), n, 0, 0); }

static struct call table_index(size_t length, size_t unit) { return CALL(place(FIRST, 256, unit), length % 256, 0, 0); }
