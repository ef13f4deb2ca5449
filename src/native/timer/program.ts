/** A C program that times some calls of one routine, and prints the nanoseconds that each took. */
import { bigScalarAt, scalarAt } from '../../contracts/case.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import type { AbiName } from '../../x86/conventions.ts';
import { cNumber, indented } from '../c-text.ts';
import { contentsOf, mapStatements, PAGES_C, pagesOf } from '../memory.ts';
import { resultIsRight } from '../result.ts';
import { STRETCHES_C, stretchTable } from '../stretches.ts';
import { plainSymbol } from '../symbol.ts';

const ATTRIBUTES: Partial<Record<AbiName, string>> = {
  win64: '__attribute__((ms_abi)) ',
  stdcall: '__attribute__((stdcall)) ',
};

function argumentsOf({ roles, unit }: Subject, { call }: Observation): (number | bigint)[] {
  return roles.slots.map(({ isBuffer, index }) => {
    if (isBuffer) return call.buffers[index].address;
    const { type, of } = roles.scalars[index];
    return type === 'end' ? call.buffers[of].address + scalarAt(call, index) * unit : bigScalarAt(call, index);
  });
}

/** What makes the next call the same as the last. It is timed with the call. */
function undoStatement({ returns, roles, unit }: Subject): string {
  if (returns === 'block') return 'free((void *)result);';
  return roles.buffers.some(({ appends }) => appends) ? `*(volatile uint${8 * unit}_t *)terminator = 0;` : '';
}

function timeFunction(subject: Subject, symbol: string): string {
  const names = subject.places.map((_, index) => `a${index}`);
  const parameters = names.map((name) => `uintptr_t ${name}`).join(', ');
  return `\
typedef uintptr_t ${ATTRIBUTES[subject.routine.abi] ?? ''}routine(${parameters});
extern routine timed __asm__("${plainSymbol(symbol)}");

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e9 + time.tv_nsec;
}

/* Prints the best of several batches, each long enough for the clock. Returns the routine's result. */
__attribute__((noinline)) static uintptr_t time_call(uintptr_t terminator, ${parameters}) {
  enum { BATCHES = 20, BATCH_NANOSECONDS = 50000 };
  /* Through a pointer, a function of a shared library costs no more to reach than any other. */
  routine *volatile pointer = timed;
  routine *code = pointer;
  uintptr_t result = 0;
  double best = 1e99;
  for (long calls = 1, batches = 0; batches < BATCHES;) {
    double start = now();
    for (long i = 0; i < calls; i++) {
      result = code(${names.join(', ')});
      ${undoStatement(subject)}
    }
    double elapsed = now() - start;
    if (elapsed < BATCH_NANOSECONDS) calls *= 2;
    else if (batches++, elapsed / calls < best) best = elapsed / calls;
  }
  printf("%.3f\\n", best);
  return result;
}`;
}

export const WRONG_RESULT_STATUS = 1;

/** `symbol` need not be the subject's own, but it must have the same contract and convention. */
export function timerSource(subject: Subject, symbol: string, calls: readonly Observation[]): string {
  const steps = calls.flatMap((seen, index) => {
    const [terminator = 0] = seen.buffers.flatMap(({ address, writableStart }, at) =>
      subject.roles.buffers[at].appends ? address + writableStart : [],
    );
    return [
      `paint(CALL_${index});`,
      `result = time_call(${[terminator, ...argumentsOf(subject, seen)].map(cNumber).join(', ')});`,
      `if (!(${resultIsRight(subject, seen)})) return ${WRONG_RESULT_STATUS};`,
    ];
  });
  const pages = pagesOf(calls.flatMap(({ buffers }) => buffers));
  return `${[
    ['stdint', 'stdio', 'stdlib', 'sys/mman', 'time'].map((name) => `#include <${name}.h>`).join('\n'),
    STRETCHES_C,
    PAGES_C,
    ...calls.map((seen, index) => stretchTable(`CALL_${index}`, contentsOf(seen))),
    timeFunction(subject, symbol),
    `int main(void) {\n${indented(['uintptr_t result;', ...mapStatements(pages), ...steps])}\n}`,
  ].join('\n\n')}\n`;
}
