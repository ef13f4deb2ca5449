/*
 * Runs one routine, named by its symbol, against its reference on the host CPU.
 * routines.inc holds a line ROUTINE(function, symbol, cpu_feature) for each routine linked in.
 */
#define _GNU_SOURCE
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>

#include "contracts.h"

enum { CASES = 8000 };
enum status { PASS, FINDING, USAGE, UNSUPPORTED };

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
