/* Valid random arguments for the functions that append, span, seek a substring or ignore case. */
#pragma once
#include <ctype.h>

#include "cases.h"

/* Room for `room` units. They hold a string of `length` units, without its terminator if that does not fit. */
static byte *string_in_room(size_t length, size_t room, size_t unit) {
  byte *d = place(FIRST, room, unit);
  memset(d, 'd', least(length, room) * unit);
  if (length < room) memset(d + length * unit, 0, unit);
  return d;
}

static struct call append_cut_at(size_t length, size_t n, size_t unit) {
  size_t used = below(one_in(2) ? 70 : 600);
  byte *d = string_in_room(used, used + least(length, n) + 1, unit);
  return CALL(d, run_until(SECOND, length, n, unit, 0), n, 0);
}

static struct call append(size_t length, size_t unit) { return append_cut_at(length, SIZE_MAX, unit); }

static struct call append_up_to(size_t length, size_t unit) { return append_cut_at(length, limit_near(length), unit); }

static struct call append_to_fit(size_t length, size_t unit) {
  size_t used = below(70), size = limit_near(used + length);
  byte *d = string_in_room(used, least(size, used + length + 1), unit);
  return CALL(d, string(SECOND, length, unit), size, 0);
}

static struct call copy_to_fit(size_t length, size_t unit) {
  size_t size = limit_near(length);
  byte *d = place(FIRST, least(size, length + 1), unit);
  return CALL(d, string(SECOND, length, unit), size, 0);
}

/* A string that starts with a long run of the set's members. */
static struct call span_set(size_t length, size_t unit) {
  size_t members = below(one_in(8) ? 300 : 8), span = one_in(2) ? length : below(length + 1);
  byte *s = string(FIRST, length, unit), *set = string(SECOND, members, unit);
  for (size_t i = 0; members && i < span; i++) s[i] = set[below(members)];
  return CALL(s, set, 0, 0);
}

/* With only two values, partial matches are common. The needle is often a piece of h, whole or nearly. */
static void hide_needle(byte *h, size_t hn, byte *needle, size_t n, byte usual) {
  for (size_t i = 0, odds = 2 + below(20); i < hn; i++) h[i] = one_in(odds) ? 0xe9 : usual;
  for (size_t i = 0; i < n; i++) needle[i] = one_in(4) ? 0xe9 : usual;
  if (n <= hn && !one_in(4)) nearly_copy(needle, h + (one_in(4) ? hn - n : below(hn - n + 1)), n);
}

static struct call search_substring(size_t length, size_t unit) {
  size_t n = below(one_in(2) ? 5 : 70);
  byte *h = string(FIRST, length, unit), *needle = string(SECOND, n, unit);
  hide_needle(h, length, needle, n, 'a');
  return CALL(h, needle, 0, 0);
}

static struct call search_subsequence(size_t hn, size_t unit) {
  size_t n = below(one_in(2) ? 5 : 70);
  byte *h = place(FIRST, hn, unit), *needle = place(SECOND, n, unit);
  hide_needle(h, hn, needle, n, 0);
  return CALL(h, hn, needle, n);
}

/* Swaps the case of some letters in b, and now and then the same bit of a byte that is no letter. */
static struct call respelled(struct call call) {
  byte *b = (byte *)call.b;
  for (size_t i = 0; i < call.c && b[i]; i++)
    if (one_in(isalpha(b[i]) ? 2 : 100)) b[i] ^= 0x20;
  return call;
}

static struct call two_spellings(size_t length, size_t unit) { return respelled(two_strings(length, unit)); }

static struct call two_spellings_up_to(size_t length, size_t unit) { return respelled(two_strings_up_to(length, unit)); }
