/* For each function: its reference, the shape of its calls, and what counts of its result. */
#pragma once
#include <stdlib.h>
#include <strings.h>

#include "cases.h"
#include "references.h"
#include "text-cases.h"

enum { WIDE = sizeof(wchar_t) };

/* In both conventions the caller removes the arguments, so a routine may ignore the later ones. */
typedef uintptr_t (*code)(uintptr_t, uintptr_t, uintptr_t, uintptr_t);

/* The part of the result register that a caller may rely on. */
static intptr_t whole(uintptr_t result) { return result; }
static intptr_t as_int(uintptr_t result) { return (int)result; }
static intptr_t as_byte(uintptr_t result) { return (byte)result; }
static intptr_t sign(uintptr_t result) { return ((int)result > 0) - ((int)result < 0); }
static intptr_t non_zero(uintptr_t result) { return (int)result != 0; }
static intptr_t nothing(uintptr_t result) { return 0; }

/* A hash of the string in a block from malloc. */
static intptr_t new_string(uintptr_t result) {
  uintptr_t hash = 1;
  for (const byte *s = (byte *)result; *s; s++) hash = hash * 257 + *s;
  free((void *)result);
  return hash;
}

struct contract {
  code reference;
  struct call (*prepare)(size_t length, size_t unit);
  size_t unit;
  intptr_t (*meaning)(uintptr_t result);
};

#define CONTRACT(name, ...) static const struct contract name##_contract = {(code)ref_##name, __VA_ARGS__};
CONTRACT(strlen, measure, 1, whole)
CONTRACT(wcslen, measure, WIDE, whole)
CONTRACT(strnlen, measure_up_to, 1, whole)
CONTRACT(wcsnlen, measure_up_to, WIDE, whole)
CONTRACT(memchr, search_up_to, 1, whole)
CONTRACT(memrchr, search_buffer, 1, whole)
CONTRACT(strchr, search_string, 1, whole)
CONTRACT(strrchr, search_string, 1, whole)
CONTRACT(strpbrk, search_set, 1, whole)
CONTRACT(memcmp, two_buffers, 1, sign)
CONTRACT(mismatch, two_buffers, 1, whole)
CONTRACT(memeqzero, mostly_zero, 1, as_int)
CONTRACT(strcmp, two_strings, 1, sign)
CONTRACT(strncmp, two_strings_up_to, 1, sign)
CONTRACT(memcpy, copy_apart_or_in_place, 1, whole)
CONTRACT(mempcpy, copy_apart, 1, whole)
CONTRACT(memmove, copy_overlapping, 1, whole)
CONTRACT(memset, fill, 1, whole)
CONTRACT(memccpy, copy_until, 1, whole)
CONTRACT(strcpy, copy_string, 1, whole)
CONTRACT(stpcpy, copy_string, 1, whole)
CONTRACT(wcpcpy, copy_string, WIDE, whole)
CONTRACT(strncpy, copy_padded, 1, whole)
CONTRACT(stpncpy, copy_padded, 1, whole)
CONTRACT(wcpncpy, copy_padded, WIDE, whole)
CONTRACT(stpecpy, copy_to_end, 1, whole)
CONTRACT(memcpy_s, copy_checked, 1, non_zero)
CONTRACT(memmove_s, copy_checked, 1, non_zero)
CONTRACT(mtf, table_index, 1, as_byte)
CONTRACT(strlcpy, copy_to_fit, 1, whole)
CONTRACT(strlcat, append_to_fit, 1, whole)
CONTRACT(slice_memchr, search_buffer, 1, whole)

/* The host's C library is the reference for these. */
#define LIBC_CONTRACT(name, ...) static const struct contract name##_contract = {(code)name, __VA_ARGS__};
LIBC_CONTRACT(strcat, append, 1, whole)
LIBC_CONTRACT(wcscat, append, WIDE, whole)
LIBC_CONTRACT(strncat, append_up_to, 1, whole)
LIBC_CONTRACT(wcsncat, append_up_to, WIDE, whole)
LIBC_CONTRACT(strspn, span_set, 1, whole)
LIBC_CONTRACT(strcspn, search_set, 1, whole)
LIBC_CONTRACT(strstr, search_substring, 1, whole)
LIBC_CONTRACT(memmem, search_subsequence, 1, whole)
LIBC_CONTRACT(strcasecmp, two_spellings, 1, sign)
LIBC_CONTRACT(strncasecmp, two_spellings_up_to, 1, sign)
LIBC_CONTRACT(strchrnul, search_string, 1, whole)
LIBC_CONTRACT(rawmemchr, search_to_match, 1, whole)
LIBC_CONTRACT(bcmp, two_buffers, 1, non_zero)
LIBC_CONTRACT(bzero, clear, 1, nothing)
LIBC_CONTRACT(bcopy, copy_overlapping, 1, nothing)
LIBC_CONTRACT(wmemchr, search_units, WIDE, whole)
LIBC_CONTRACT(wcschr, search_wide_string, WIDE, whole)
LIBC_CONTRACT(wcsrchr, search_wide_string, WIDE, whole)
LIBC_CONTRACT(wmemset, fill, WIDE, whole)
LIBC_CONTRACT(wmemcpy, copy_apart, WIDE, whole)
LIBC_CONTRACT(wmemmove, copy_overlapping, WIDE, whole)
LIBC_CONTRACT(wcscpy, copy_string, WIDE, whole)
LIBC_CONTRACT(wcsncpy, copy_padded, WIDE, whole)
LIBC_CONTRACT(wmemcmp, two_buffers, WIDE, sign)
LIBC_CONTRACT(wcscmp, two_strings, WIDE, sign)
LIBC_CONTRACT(wcsncmp, two_strings_up_to, WIDE, sign)
LIBC_CONTRACT(strdup, measure, 1, new_string)
LIBC_CONTRACT(strndup, measure_up_to, 1, new_string)
