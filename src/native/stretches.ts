/** Memory as a C table of repeating patterns, so that a long buffer takes only a few lines. */
import { cBytes, cComment, cNumber } from './c-text.ts';

export interface Stretch {
  address: number;
  size: number;
  pattern: Uint8Array;
  label?: string;
}

/** A shorter run is easier to read when it is spelt out. */
const SHORTEST_RUN = 24;

/** `periods` are the lengths of pattern to look for. */
export function stretchesOf(address: number, bytes: Uint8Array, periods: readonly number[], label?: string): Stretch[] {
  const stretches: Stretch[] = [];
  const add = (start: number, end: number, period: number): void => {
    if (start < end)
      stretches.push({
        address: address + start,
        size: end - start,
        pattern: bytes.subarray(start, start + period),
        label: start === 0 ? label : undefined,
      });
  };
  const runEnd = (start: number, period: number): number => {
    let end = start + period;
    while (end < bytes.length && bytes[end] === bytes[end - period]) end++;
    return end;
  };
  let spelt = 0;
  for (let at = 0; at < bytes.length; at++) {
    const period = periods.find((each) => runEnd(at, each) - at >= each + SHORTEST_RUN);
    if (period === undefined) continue;
    add(spelt, at, at - spelt);
    spelt = runEnd(at, period);
    add(at, spelt, period);
    at = spelt - 1;
  }
  add(spelt, bytes.length, bytes.length - spelt);
  return stretches;
}

/** The definition of an array that ends with an empty stretch. */
export function stretchTable(name: string, stretches: readonly Stretch[]): string {
  const rows = stretches.flatMap(({ address, size, pattern, label }) => [
    ...(label ? [`  ${cComment(label)}`] : []),
    `  {${cNumber(address)}, ${size}, PATTERN(${cBytes(pattern)})},`,
  ]);
  return [`static const struct stretch ${name}[] = {`, ...rows, '  {0, 0, "", 0},', '};'].join('\n');
}

/** The C that such tables need. */
export const STRETCHES_C = `\
/* Volatile, so that no loop becomes a call of memset or the like, which may be the routine under test. */
typedef volatile unsigned char byte;

/* Memory that holds a pattern over and over. */
struct stretch { uintptr_t address; size_t size; const char *pattern; size_t period; };
#define PATTERN(bytes) bytes, sizeof bytes - 1

static void paint(const struct stretch *each) {
  for (; each->size; each++)
    for (size_t i = 0; i < each->size; i++) ((byte *)each->address)[i] = each->pattern[i % each->period];
}`;
