/* Runs a linked image on each case in libunicorn. Memory is mapped once, and a hook checks each access's pages. */
#include <unicorn/unicorn.h>

#include "cases.h"

enum { STACK = 0x18000000, STACK_SIZE = 0x10000, ARENA = 0x20000000 };

static uc_engine *cpu;
static uint64_t entry, low[2], high[2];
static long seen, stray;

static void on_access(uc_engine *engine, uc_mem_type type, uint64_t address, int size, int64_t value, void *data) {
  (void)engine, (void)type, (void)value, (void)data;
  int allowed = 0;
  for (int index = 0; index < 2; index++) allowed |= address >= low[index] && address + size <= high[index];
  seen++;
  stray += !allowed;
}

static uint64_t call_routine(uint64_t first, uint64_t second, const Case *call, const Buffer *buffers[2]) {
  uint64_t length = call->length, rsp = STACK + STACK_SIZE - 8, result;
  int names[] = {UC_X86_REG_RDI, UC_X86_REG_RSI, UC_X86_REG_RDX, UC_X86_REG_RSP};
  void *values[] = {&first, &second, &length, &rsp};
  for (int index = 0; index < call->buffers; index++) {
    low[index] = (ARENA + buffers[index]->start) & -4096;
    high[index] = (ARENA + buffers[index]->start + buffers[index]->size + 4095) & -4096;
  }
  uc_reg_write_batch(cpu, names, values, 4);
  if (uc_emu_start(cpu, entry, STACK, 0, 0) != UC_ERR_OK) exit(3);
  uc_reg_read(cpu, UC_X86_REG_RAX, &result);
  return result;
}

int main(int count, char **arguments) {
  if (count != 6) return 2;
  size_t size;
  uc_hook hook;
  /* A call that ends at an address in the code's own page takes about three times as long. */
  uint64_t finish = STACK;
  load(arguments + 1);
  void *image = slurp(arguments[3], &size);
  uint64_t base = strtoull(arguments[4], NULL, 10);
  entry = strtoull(arguments[5], NULL, 10);
  uc_open(UC_ARCH_X86, UC_MODE_64, &cpu);
  uc_mem_map(cpu, base, size, UC_PROT_READ | UC_PROT_EXEC);
  uc_mem_write(cpu, base, image, size);
  uc_mem_map(cpu, STACK, STACK_SIZE, UC_PROT_ALL);
  uc_mem_write(cpu, STACK + STACK_SIZE - 8, &finish, 8);
  uc_mem_map_ptr(cpu, ARENA, ARENA_SIZE, UC_PROT_READ | UC_PROT_WRITE, arena);
  uc_hook_add(cpu, &hook, UC_HOOK_MEM_READ | UC_HOOK_MEM_WRITE, on_access, NULL, ARENA, ARENA + ARENA_SIZE);
  time_cases(ARENA);
  return seen > 0 && stray == 0 ? 0 : 4;
}
