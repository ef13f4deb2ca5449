/* What functions mean, in the plainest C. Nothing here calls the C library. */
#pragma once
#include <stdint.h>
#include <wchar.h>

#include "arena.h"

static size_t ref_strnlen(const byte *s, size_t n) {
  size_t length = 0;
  while (length < n && s[length]) length++;
  return length;
}

static size_t ref_wcsnlen(const wchar_t *s, size_t n) {
  size_t length = 0;
  while (length < n && s[length]) length++;
  return length;
}

static size_t ref_strlen(const byte *s) { return ref_strnlen(s, SIZE_MAX); }

static size_t ref_wcslen(const wchar_t *s) { return ref_wcsnlen(s, SIZE_MAX); }

static const byte *ref_memchr(const byte *s, int c, size_t n) {
  for (size_t i = 0; i < n; i++)
    if (s[i] == (byte)c) return s + i;
  return NULL;
}

static const byte *ref_slice_memchr(const byte *s, int c, size_t n) { return ref_memchr(s, c, n); }

static const byte *ref_memrchr(const byte *s, int c, size_t n) {
  while (n--)
    if (s[n] == (byte)c) return s + n;
  return NULL;
}

static const byte *ref_strchr(const byte *s, int c) { return ref_memchr(s, c, ref_strlen(s) + 1); }

static const byte *ref_strrchr(const byte *s, int c) { return ref_memrchr(s, c, ref_strlen(s) + 1); }

static const byte *ref_strpbrk(const byte *s, const byte *set) {
  for (; *s; s++)
    if (ref_strchr(set, *s)) return s;
  return NULL;
}

static size_t ref_mismatch(const byte *a, const byte *b, size_t n) {
  size_t i = 0;
  while (i < n && a[i] == b[i]) i++;
  return i;
}

static int ref_memcmp(const byte *a, const byte *b, size_t n) {
  size_t i = ref_mismatch(a, b, n);
  return i == n ? 0 : a[i] - b[i];
}

static int ref_memeqzero(const byte *s, size_t n) {
  for (size_t i = 0; i < n; i++)
    if (s[i]) return 0;
  return 1;
}

static int ref_strncmp(const byte *a, const byte *b, size_t n) {
  for (size_t i = 0; i < n; i++)
    if (a[i] != b[i] || !a[i]) return a[i] - b[i];
  return 0;
}

static int ref_strcmp(const byte *a, const byte *b) { return ref_strncmp(a, b, SIZE_MAX); }

static byte *ref_memmove(byte *d, const byte *s, size_t n) {
  static byte temporary[ARENA_SIZE];
  for (size_t i = 0; i < n; i++) temporary[i] = s[i];
  for (size_t i = 0; i < n; i++) d[i] = temporary[i];
  return d;
}

static byte *ref_memcpy(byte *d, const byte *s, size_t n) { return ref_memmove(d, s, n); }

static byte *ref_mempcpy(byte *d, const byte *s, size_t n) { return ref_memmove(d, s, n) + n; }

static byte *ref_memset(byte *d, int c, size_t n) {
  for (size_t i = 0; i < n; i++) d[i] = (byte)c;
  return d;
}

static byte *ref_memccpy(byte *d, const byte *s, int c, size_t n) {
  for (size_t i = 0; i < n; i++)
    if ((d[i] = s[i]) == (byte)c) return d + i + 1;
  return NULL;
}

static byte *ref_strcpy(byte *d, const byte *s) { return ref_memmove(d, s, ref_strlen(s) + 1); }

static byte *ref_stpcpy(byte *d, const byte *s) { return ref_strcpy(d, s) + ref_strlen(s); }

static byte *ref_stpncpy(byte *d, const byte *s, size_t n) {
  size_t length = ref_strnlen(s, n);
  for (size_t i = 0; i < n; i++) d[i] = i < length ? s[i] : 0;
  return d + length;
}

static byte *ref_strncpy(byte *d, const byte *s, size_t n) {
  ref_stpncpy(d, s, n);
  return d;
}

static byte *ref_stpecpy(byte *d, const byte *s, byte *end) {
  if (d == end) return end;
  for (; d != end; d++, s++)
    if (!(*d = *s)) return d;
  end[-1] = 0;
  return end;
}

static size_t ref_strlcpy(byte *d, const byte *s, size_t size) {
  size_t length = ref_strlen(s);
  ref_stpecpy(d, s, d + (size <= length ? size : length + 1));
  return length;
}

static size_t ref_strlcat(byte *d, const byte *s, size_t size) {
  size_t used = ref_strnlen(d, size);
  return used + ref_strlcpy(d + used, s, size - used);
}

static wchar_t *ref_wcpncpy(wchar_t *d, const wchar_t *s, size_t n) {
  size_t length = ref_wcsnlen(s, n);
  for (size_t i = 0; i < n; i++) d[i] = i < length ? s[i] : 0;
  return d + length;
}

static wchar_t *ref_wcpcpy(wchar_t *d, const wchar_t *s) { return ref_wcpncpy(d, s, ref_wcslen(s) + 1); }

static int checked_copy(byte *d, size_t dmax, const byte *s, size_t n, bool forbidden_overlap) {
  if (!d || dmax > SIZE_MAX >> 1) return 1;
  bool violation = !s || n > dmax || forbidden_overlap;
  if (violation) ref_memset(d, 0, dmax);
  else ref_memmove(d, s, n);
  return violation;
}

static int ref_memmove_s(byte *d, size_t dmax, const byte *s, size_t n) { return checked_copy(d, dmax, s, n, false); }

static int ref_memcpy_s(byte *d, size_t dmax, const byte *s, size_t n) {
  uintptr_t to = (uintptr_t)d, from = (uintptr_t)s;
  return checked_copy(d, dmax, s, n, (to > from ? to - from : from - to) < n);
}

static byte ref_mtf(byte *table, size_t i) {
  byte entry = table[i];
  ref_memmove(table + 1, table, i);
  return table[0] = entry;
}
