/** The parts of a reproducer that are the same for every call. */

export const HEADERS_C = `\
#define _DEFAULT_SOURCE
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/time.h>`;

export const HIDDEN_C = `\
/* The link fails without the routine, rather than take a function of the C library in its place. */
#ifdef __ELF__
__asm__(".hidden " ROUTINE);
#endif`;

export const CHECKS_C = `\
static int is_wrong;
#define wrong(...) (is_wrong = 1, printf("wrong: " __VA_ARGS__), puts(""))

static const char *place_of(uintptr_t address) {
  static char text[128];
  const struct place *nearest = PLACES;
  for (size_t i = 0; i < sizeof PLACES / sizeof *PLACES; i++)
    if (labs((long)(address - PLACES[i].address)) < labs((long)(address - nearest->address))) nearest = &PLACES[i];
  long distance = (long)(address - nearest->address);
  if (labs(distance) < 1 << 25) snprintf(text, sizeof text, "%s%+ld", nearest->name, distance);
  else snprintf(text, sizeof text, "address %#llx", (unsigned long long)address);
  return text;
}

static void check_memory(void) {
  for (const struct stretch *each = BEFORE; each->size; each++)
    for (uintptr_t at = each->address; at < each->address + each->size; at++) {
      const struct stretch *due = AFTER;
      while (due->size && at - due->address >= due->size) due++;
      if (!due->size) due = each;
      unsigned char found = *(byte *)at, expected = due->pattern[(at - due->address) % due->period];
      if (found == expected) continue;
      wrong("%s holds 0x%02x; expected 0x%02x", place_of(at), found, expected);
      return;
    }
}

/* These are read before other code can change them, and then made fit for the C library. */
static uint32_t x87[7], mxcsr;
static void read_controls(void) {
  __asm__ volatile("fnstenv %0; fninit; stmxcsr %1; ldmxcsr %2" : "=m"(x87), "=m"(mxcsr) : "m"((uint32_t){0x1f80}));
}`;

export const BLOCK_C = `\
static void check_block(const byte *block) {
  for (const struct stretch *each = BLOCK; each->size; each++)
    for (size_t i = 0; i < each->size; i++) {
      unsigned char found = block[each->address + i], expected = each->pattern[i % each->period];
      if (found == expected) continue;
      wrong("byte %zu of the block holds 0x%02x; expected 0x%02x", (size_t)each->address + i, found, expected);
      return;
    }
}`;

export const DIFFERS_C = `\
static int differs(const byte *found, const char *expected, size_t size) {
  while (size && found[size - 1] == (unsigned char)expected[size - 1]) size--;
  return size > 0;
}`;

export const SIGNALS_C = `\
static void on_signal(int number, siginfo_t *info, void *context) {
  (void)context;
  if (number == SIGVTALRM) wrong("the routine does not return");
  else if (number == SIGILL) wrong("an invalid instruction, or one that this CPU lacks");
  else if (number != SIGSEGV && number != SIGBUS) wrong("a CPU exception: signal %d", number);
  else if (info->si_addr) wrong("a page fault at %s", place_of((uintptr_t)info->si_addr));
  else wrong("a general-protection fault, or a page fault at NULL");
  exit(1);
}

static void catch_faults(void) {
  static char room[1 << 17];
  static const stack_t stack = {.ss_sp = room, .ss_size = sizeof room};
  static const struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};
  static const int signals[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGTRAP, SIGVTALRM};
  sigaltstack(&stack, NULL);
  for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) sigaction(signals[i], &action, NULL);
}

/* In seconds of CPU time; 0 for no limit. */
static void limit_time(int seconds) { setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value = {.tv_sec = seconds}}, NULL); }`;
