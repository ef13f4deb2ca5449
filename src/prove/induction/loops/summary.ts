/** What induction found of each loop, as plain data that a report can put in a line. */

import { siteOf } from '../../../findings/site.ts';
import type { Program } from '../../../objects/program.ts';
import { counted } from '../../../words.ts';
import type { Calls } from '../calls.ts';
import { minus } from '../linear/form.ts';
import type { Path } from '../path/path.ts';
import type { Round } from '../search.ts';
import { cyclesIn } from './termination.ts';

export interface Loop {
  /** The addresses of its first and last instructions. */
  first: number;
  last: number;
  /** The bytes that a round passes or writes, if they are always as many. */
  stride: number | undefined;
  /** What stays true of those bytes, such as "pass ... with no zero". */
  verb: 'pass' | 'copy' | 'fill' | 'write' | undefined;
  quality: string;
}

function strideOf({ buffers: { accesses }, knowledge: { facts } }: Path, isStore: boolean): number | undefined {
  const own = accesses.filter((each) => each.isStore === isStore);
  const alike = own.filter(({ buffer }) => buffer === own[0].buffer);
  const starts = alike.map(({ at }) => Number(facts.fixedValue(minus(at, own[0].at)) ?? Number.NaN));
  const span = Math.max(...starts.map((start, index) => start + alike[index].size)) - Math.min(...starts);
  return span > 0 ? span : undefined;
}

/** What the class says of the bytes that a scan has passed. */
function qualityOf({ shape, subject }: Calls): string {
  const { scalars } = subject.roles;
  const runs = shape.facts.filter(({ start, end }) => JSON.stringify(start.factors) !== JSON.stringify(end.factors));
  const words = runs.map(({ isEqual, to }) => {
    if (to.kind === 'buffer') return 'difference';
    const name = to.kind === 'char' ? scalars[to.scalar].name : to.value || 'zero';
    return isEqual ? `byte but ${name}` : name;
  });
  return words.length > 0 ? `with no ${[...new Set(words)].join(' and no ')}` : '';
}

function loopOf(calls: Calls, group: Round[], isOneHead: boolean): Loop {
  const steps = group.flatMap(({ path }) => {
    const trail = [];
    for (let step = path.trail; step; step = step.before) trail.push(step);
    return trail;
  });
  const depth = Math.min(...steps.map(({ returns }) => returns.length));
  const addresses = steps.filter(({ returns }) => returns.length === depth).map(({ at }) => at);
  const accesses = group.flatMap(({ path }) => path.buffers.accesses);
  const isStore = accesses.some((each) => each.isStore);
  const strides = new Set(group.map(({ path }) => strideOf(path, isStore)));
  const [stride] = strides;
  const moves = group.every(({ gains }) =>
    [...gains.values()].some((gain) => gain > 0n && (stride ?? 0) % Number(gain) === 0),
  );
  const sources = new Set(calls.shape.writes?.segments.map(({ source }) => source.kind));
  const writing = sources.size > 1 ? 'write' : sources.has('copy') ? 'copy' : 'fill';
  return {
    first: Math.min(...addresses),
    last: Math.max(...addresses),
    stride: isOneHead && strides.size === 1 && moves ? stride : undefined,
    verb: isStore ? writing : accesses.length > 0 ? 'pass' : undefined,
    quality: isStore ? '' : qualityOf(calls),
  };
}

/** A head that leads straight back to itself is a loop, and so are heads that lead only to each other. */
export function loopsIn(calls: Calls, rounds: Round[]): Loop[] {
  return (cyclesIn(rounds) as Round[][]).flatMap((group) => {
    const own = group.filter(({ from, to }) => from === to);
    if (own.length === 0) return [loopOf(calls, group, false)];
    const heads = [...new Set(own.map(({ from }) => from))];
    return heads.map((head) =>
      loopOf(
        calls,
        own.filter(({ from }) => from === head),
        true,
      ),
    );
  });
}

/** A loop, as a report tells of it. */
export interface FoundLoop {
  /** Its first and last instructions. */
  from: string;
  to: string;
  /** Such as "lines 31 to 47 pass 64 bytes with no zero in each round". */
  text: string;
}

function wordsFor(program: Program, { first, last, stride, verb, quality }: Loop): FoundLoop {
  const [from, to] = [first, last].map((address) => siteOf(program, address));
  const isOne = from.location === to.location;
  const hasLines = from.line !== null && to.line !== null && from.file === to.file;
  const lines = `lines ${Math.min(from.line ?? 0, to.line ?? 0)} to ${Math.max(from.line ?? 0, to.line ?? 0)}`;
  const place = hasLines
    ? isOne
      ? `line ${from.line}`
      : lines
    : isOne
      ? from.location
      : `${from.location} to ${to.location}`;
  const action = verb === undefined ? 'count' : verb;
  const does = isOne
    ? { pass: 'passes', copy: 'copies', fill: 'fills', write: 'writes', count: 'counts' }[action]
    : action;
  const what =
    verb === undefined ? 'towards an end' : `${stride ? counted(stride, 'byte') : 'more bytes'} ${quality}`.trim();
  return { from: from.location, to: to.location, text: `${place} ${does} ${what} in each round` };
}

/** One line for each loop, though it was met in several classes of calls. */
export function foundLoops(program: Program, loops: Loop[]): FoundLoop[] {
  const sorted = loops.toSorted((a, b) => a.first - b.first || b.last - a.last || b.quality.length - a.quality.length);
  const distinct = sorted.filter((loop, index) => index === 0 || loop.first !== sorted[index - 1].first);
  return distinct.map((loop) => {
    const same = sorted.filter(({ first }) => first === loop.first);
    const stride = same.every((each) => each.stride === loop.stride) ? loop.stride : undefined;
    return wordsFor(program, { ...loop, stride });
  });
}
