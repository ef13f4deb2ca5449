/** The pages of a call's buffers, and the C that lays them out on the host at the same addresses. */
import type { BufferView, Observation } from '../harness/observe.ts';
import { PAGE, type Range } from '../x86/image.ts';
import { cNumber } from './c-text.ts';
import { type Stretch, stretchesOf } from './stretches.ts';

/** Joins the ranges that overlap or touch. */
function merged(ranges: readonly Range[]): Range[] {
  const all: Range[] = [];
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = all.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else all.push({ start, end });
  }
  return all;
}

export const pagesOf = (buffers: readonly BufferView[]): Range[] =>
  merged(buffers.filter(({ address }) => address !== 0).map(({ low, high }) => ({ start: low, end: high })));

/** The runs of pages in which the call may write nothing. */
export const readOnlyPagesOf = (buffers: readonly BufferView[]): Range[] =>
  pagesOf(buffers).filter(
    ({ start, end }) => start < end && !buffers.some(({ writable, low }) => writable > 0 && start <= low && low < end),
  );

export const protectStatement = ({ start, end }: Range, access: string): string =>
  `protect(${cNumber(start)}, ${cNumber(end)}, ${access});`;

/** Statements that map each run of pages between two guard pages. */
export function mapStatements(pages: readonly Range[]): string[] {
  const guarded = merged(pages.map(({ start, end }) => ({ start: start - PAGE, end: end + PAGE })));
  return [
    ...guarded.map(({ start, end }) => `reserve(${cNumber(start)}, ${cNumber(end)});`),
    ...merged(pages)
      .filter(({ start, end }) => start < end)
      .map((each) => protectStatement(each, 'PROT_READ | PROT_WRITE')),
  ];
}

export const periodsOf = ({ call }: Observation): number[] =>
  [...new Set([1, 2, 4, ...call.buffers.map(({ pattern }) => pattern.bytes.length)])].sort((a, b) => a - b);

/** What the buffers' pages hold before the call. Each buffer starts a stretch of its own. */
export function contentsOf(seen: Observation): Stretch[] {
  const buffers = seen.buffers.filter(({ address }) => address !== 0);
  const edges = buffers.flatMap(({ low, address, size, high }) => [low, address, address + size, high]);
  const cuts = [...new Set(edges)].sort((a, b) => a - b);
  return cuts.slice(0, -1).flatMap((start, index) => {
    const view = buffers.find(({ low, high }) => low <= start && start < high);
    if (!view) return [];
    const inside = buffers.filter(({ address, size }) => address <= start && start < address + size);
    const label =
      inside.map(({ name }) => name).join(' and ') || `${start < view.address ? 'before' : 'after'} ${view.name}`;
    return stretchesOf(
      start,
      view.before.subarray(start - view.low, cuts[index + 1] - view.low),
      periodsOf(seen),
      label,
    );
  });
}

/** The exit status of a program that could not make its call. */
export const CANNOT_TELL = 2;

export const PAGES_C = `\
static void cannot_map(uintptr_t start) {
  printf("cannot tell: this system will not map memory at %#llx\\n", (unsigned long long)start);
  exit(${CANNOT_TELL});
}

/* Any access to these pages faults, until protect allows it. */
static void reserve(uintptr_t start, uintptr_t end) {
  if (mmap((void *)start, end - start, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0) != (void *)start) cannot_map(start);
}

static void protect(uintptr_t start, uintptr_t end, int access) {
  if (mprotect((void *)start, end - start, access)) cannot_map(start);
}`;
