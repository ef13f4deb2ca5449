/*
 * Runs one routine, named by its symbol, against its reference on the host CPU.
 * routines.inc holds a line ROUTINE(function, symbol, cpu_feature) for each routine linked in.
 */
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>

#include "cases.h"
#include "references.h"

enum { CASES = 8000, WIDE = sizeof(wchar_t) };
enum status { PASS, FINDING, USAGE, UNSUPPORTED };

/* In both conventions the caller removes the arguments, so a routine may ignore the later ones. */
typedef uintptr_t (*code)(uintptr_t, uintptr_t, uintptr_t, uintptr_t);

/* The part of the result register that a caller may rely on. */
static intptr_t whole(uintptr_t result) { return result; }
static intptr_t as_int(uintptr_t result) { return (int)result; }
static intptr_t as_byte(uintptr_t result) { return (byte)result; }
static intptr_t sign(uintptr_t result) { return ((int)result > 0) - ((int)result < 0); }
static intptr_t failed(uintptr_t result) { return (int)result != 0; }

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
CONTRACT(memcpy_s, copy_checked, 1, failed)
CONTRACT(memmove_s, copy_checked, 1, failed)
CONTRACT(mtf, table_index, 1, as_byte)

static sigjmp_buf on_fault;
static void leave_routine(int signal) { siglongjmp(on_fault, 1); }

/* Returns what the routine did wrong, or NULL. The reference runs first, and its writes are undone. */
static const char *judge(const struct contract *contract, code routine, struct call call) {
  static byte before[ARENAS][ARENA_SIZE], after[ARENAS][ARENA_SIZE];
  for (int i = 0; i < ARENAS; i++) memcpy(before[i], windows[i].start, windows[i].size);
  intptr_t expected = contract->meaning(contract->reference(call.a, call.b, call.c, call.d));
  for (int i = 0; i < ARENAS; i++) {
    memcpy(after[i], windows[i].start, windows[i].size);
    memcpy(windows[i].start, before[i], windows[i].size);
  }
  if (sigsetjmp(on_fault, 0)) return "fault";
  if (contract->meaning(routine(call.a, call.b, call.c, call.d)) != expected) return "wrong result";
  for (int i = 0; i < ARENAS; i++)
    if (memcmp(after[i], windows[i].start, windows[i].size)) return "wrong bytes";
  return NULL;
}

static enum status sweep(const struct contract *contract, code routine) {
  map_arenas();
  for (int arena = FIRST; arena < ARENAS; arena++) place(arena, 0, 1);
  signal(SIGSEGV, leave_routine);
  for (int i = 0; i < CASES; i++) {
    size_t length = one_in(100) ? below(9000 / contract->unit) : one_in(2) ? below(70) : below(600);
    struct call call = contract->prepare(length, contract->unit);
    const char *problem = judge(contract, routine, call);
    if (problem) {
      printf("%s: case %d, arguments %#zx %#zx %#zx %#zx\n", problem, i, call.a, call.b, call.c, call.d);
      return FINDING;
    }
  }
  printf("pass: %d cases\n", CASES);
  return PASS;
}

int main(int argc, char **argv) {
#define ROUTINE(function, symbol, cpu_feature)                         \
  extern uintptr_t symbol(uintptr_t, uintptr_t, uintptr_t, uintptr_t); \
  if (argc == 2 && !strcmp(argv[1], #symbol))                          \
    return __builtin_cpu_supports(cpu_feature) ? sweep(&function##_contract, symbol) : UNSUPPORTED;
#include "routines.inc"
  fprintf(stderr, "usage: %s SYMBOL\n", argv[0]);
  return USAGE;
}
