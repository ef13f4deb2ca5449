import type { Workshop } from './workshop.ts';

/** Reaches a jump table, pointers in data, constants, zeroed and common data, and another file's code and data. */
const PROBE = `
extern int outside, scale(int);
extern int absent __attribute__((weak));
int tentative;
static int counts[40];
static const short squares[] = {0, 1, 4, 9, 16, 25, 36, 49};
static int twice(int x) { return 2 * x; }
static int negated(int x) { return -x; }
int (*volatile steps[])(int) = {twice, negated, scale};
const char *const words[] = {"zero", "one", "two"};
int *volatile pointer = &counts[7];

int probe(int x) {
  *pointer += x;
  switch (x) {
    case 0: return outside + (&absent ? 1000 : 0);
    case 1: return scale(x + 4);
    case 2: return tentative += 3;
    case 3: return counts[7] * 5;
    case 4: return ++outside;
    case 5: return probe(x - 4) ^ 77;
  }
  return steps[x % 3](squares[x & 7]) + words[x % 3][1] + tentative;
}
`;

const HELPER = `
int outside = 11;
int tentative;
int scale(int x) { return x * outside + tentative; }
`;

export function writeProbe(shop: Workshop): void {
  shop.write('probe.c', PROBE);
  shop.write('helper.c', HELPER);
}
