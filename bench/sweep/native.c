/* Calls ROUTINE on each case. Run under Valgrind, memcheck sees the calls. */
#include "cases.h"

uint64_t ROUTINE(uint64_t, uint64_t, uint64_t);

static uint64_t call_routine(uint64_t first, uint64_t second, const Case *call, const Buffer *buffers[2]) {
  (void)buffers;
  return ROUTINE(first, second, call->length);
}

int main(int count, char **arguments) {
  if (count != 3) return 2;
  load(arguments + 1);
  return time_cases((uint64_t)arena);
}
