/*
 * Runs single instructions on the host CPU: trials come on standard input, and go back changed on standard output.
 *
 * An instruction is followed by breakpoints, so it ends in a signal whether or not it faults. The handler reads the
 * state from the signal frame, writes the next trial's state into it, and returns. The code segment in the frame
 * picks 32- or 64-bit mode.
 */
#define _GNU_SOURCE
#include <cpuid.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>

enum { PAGE = 4096, CODE32 = 0x23, DATA32 = 0x2b, CODE64 = 0x33, BREAKPOINT = 0xcc, XSAVE_HEADER = 512 };

/* A snapshot, then what to run. CODE, DATA and EDGE come from the compiler's command line. */
static struct {
  uint64_t gprs[16], rflags, rip;
  uint8_t masks[8][8], unused[48], vectors[32][64], head[EDGE], tail[EDGE], code[16];
  uint32_t bits, exception;
} trial;

static const int GPRS[16] = {REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP, REG_RSI, REG_RDI,
                             REG_R8,  REG_R9,  REG_R10, REG_R11, REG_R12, REG_R13, REG_R14, REG_R15};

/* The components of an XSAVE area that hold registers. An offset of 0 means that the CPU has none. */
static struct component {
  unsigned number, count, size, stride;
  uint8_t *first;
  unsigned offset;
} components[] = {
    {1, 16, 16, 64, trial.vectors[0], 160},    {2, 16, 16, 64, trial.vectors[0] + 16, 0},
    {5, 8, 8, 8, trial.masks[0], 0},           {6, 16, 32, 64, trial.vectors[0] + 32, 0},
    {7, 16, 64, 64, trial.vectors[16], 0},     {0},
};

static uint8_t *const code = (uint8_t *)CODE, *const data = (uint8_t *)DATA;
/* The same bytes as `code`, which a trial must not be able to write. */
static uint8_t *writable_code;

static void exchange_vectors(uint8_t *area, int saving) {
  for (struct component *part = components; part->number; part++) {
    if (!part->offset) continue;
    /* A component whose bit is clear is all zeros, whatever its bytes say. */
    if (!(area[XSAVE_HEADER] >> part->number & 1)) memset(area + part->offset, 0, part->count * part->size);
    area[XSAVE_HEADER] |= 1 << part->number;
    for (unsigned i = 0; i < part->count; i++) {
      uint8_t *ours = part->first + i * part->stride, *theirs = area + part->offset + i * part->size;
      memcpy(saving ? ours : theirs, saving ? theirs : ours, part->size);
    }
  }
}

static void save(mcontext_t *cpu) {
  for (unsigned i = 0; i < trial.bits / 4; i++) {
    trial.gprs[i] = trial.bits == 32 ? (uint32_t)cpu->gregs[GPRS[i]] : (uint64_t)cpu->gregs[GPRS[i]];
  }
  trial.rflags = cpu->gregs[REG_EFL];
  trial.rip = cpu->gregs[REG_RIP] - 1;
  trial.exception = cpu->gregs[REG_TRAPNO];
  exchange_vectors((uint8_t *)cpu->fpregs, 1);
  memcpy(trial.head, data, EDGE);
  memcpy(trial.tail, data + PAGE - EDGE, EDGE);
}

static void load(mcontext_t *cpu) {
  for (int i = 0; i < 16; i++) cpu->gregs[GPRS[i]] = trial.gprs[i];
  cpu->gregs[REG_EFL] = trial.rflags;
  cpu->gregs[REG_RIP] = trial.rip;
  cpu->gregs[REG_CSGSFS] = (cpu->gregs[REG_CSGSFS] & ~0xffffll) | (trial.bits == 32 ? CODE32 : CODE64);
  exchange_vectors((uint8_t *)cpu->fpregs, 0);
  /* An earlier trial may have left floating-point exceptions pending. */
  cpu->fpregs->swd = 0;
  cpu->fpregs->mxcsr = 0x1f80;
  memset(data, 0, PAGE);
  memcpy(data, trial.head, EDGE);
  memcpy(data + PAGE - EDGE, trial.tail, EDGE);
  memcpy(writable_code, trial.code, sizeof trial.code);
}

static void next_trial(int number, siginfo_t *info, void *context) {
  mcontext_t *cpu = &((ucontext_t *)context)->uc_mcontext;
  if (trial.bits) {
    save(cpu);
    fwrite(&trial, sizeof trial, 1, stdout);
  }
  if (fread(&trial, sizeof trial, 1, stdin) != 1) exit(0);
  load(cpu);
}

static void *mapped(void *address) {
  if (address != MAP_FAILED) return address;
  perror("mmap");
  exit(1);
}

int main(void) {
  static uint8_t stack[1 << 18];
  static char input[1 << 18], output[1 << 18];
  setvbuf(stdin, input, _IOFBF, sizeof input);
  setvbuf(stdout, output, _IOFBF, sizeof output);

  writable_code = mapped(mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));
  memset(writable_code, BREAKPOINT, PAGE);
  mprotect(mapped(mremap(writable_code, 0, PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, code)), PAGE, PROT_READ | PROT_EXEC);
  mapped(mmap(data - PAGE, 3 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0));
  mprotect(data, PAGE, PROT_READ | PROT_WRITE);

  unsigned enabled, ignored;
  __asm__("xgetbv" : "=a"(enabled), "=d"(ignored) : "c"(0));
  for (struct component *part = components + 1; part->number; part++) {
    if (enabled >> part->number & 1) __cpuid_count(13, part->number, ignored, part->offset, ignored, ignored);
  }

  sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
  struct sigaction action = {.sa_sigaction = next_trial, .sa_flags = SA_SIGINFO | SA_ONSTACK};
  const int signals[] = {SIGTRAP, SIGSEGV, SIGBUS, SIGILL, SIGFPE};
  for (unsigned i = 0; i < sizeof signals / sizeof *signals; i++) sigaction(signals[i], &action, NULL);

  /* 32-bit code needs data segments, which a 64-bit process starts without. */
  __asm__ volatile("mov %0, %%ds; mov %0, %%es; int3" : : "r"(DATA32) : "memory");
}
