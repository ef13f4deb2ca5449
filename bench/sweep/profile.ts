/** Where the time of a sweep goes, from V8's sampling profiler. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI, node } from './command.ts';

export const PARTS = {
  routine: 'The routine, with its checks',
  calls: 'Entering, judging and moving',
  kernels: 'Painting and searching',
  form: 'Laying out, and the reference',
  draw: 'Drawing cases',
  Runner: 'Setting up',
  steer: 'Steering and audits',
  sweep: 'The loop, and what V8 inlines into it',
};
type Part = keyof typeof PARTS;

/** Each of these functions stands for itself and for the JavaScript that it calls. */
const SCRIPTS: string[] = ['form', 'draw', 'Runner', 'steer', 'sweep'] satisfies Part[];
const IN_WASM: Record<string, Part> = { routine: 'routine', run: 'routine', calls: 'calls' };
const ROUNDS = 5;

interface Call {
  id: number;
  callFrame: { functionName: string; url: string };
  children?: number[];
}

/** The part of each node in the call tree; none for those outside the sweep, such as the garbage collector. */
function partsOf(calls: Call[]): Map<number, Part> {
  const byId = new Map(calls.map((each) => [each.id, each]));
  const parts = new Map<number, Part>();
  const visit = ({ id, callFrame: { functionName, url }, children = [] }: Call, outer?: Part): void => {
    const starts = outer ? SCRIPTS.includes(functionName) : functionName === 'sweep';
    const part = starts ? (functionName as Part) : outer;
    if (part) parts.set(id, url.startsWith('wasm:') ? (IN_WASM[functionName] ?? 'kernels') : part);
    for (const child of children) visit(byId.get(child) as Call, part);
  };
  visit(calls[0]);
  return parts;
}

/** In the order of PARTS. */
export function sharesOf(target: string, depth: string, folder: string): number[] {
  const times = Object.fromEntries(Object.keys(PARTS).map((part) => [part, 0]));
  const profiling = ['--cpu-prof', '--cpu-prof-dir', folder, '--cpu-prof-name', 'profile'];
  for (let round = 0; round < ROUNDS; round++) {
    node(...profiling, CLI, 'check', target, '--depth', depth, '--jobs', '1');
    const { nodes, samples, timeDeltas } = JSON.parse(readFileSync(join(folder, 'profile'), 'utf8'));
    const parts = partsOf(nodes);
    for (const [index, id] of samples.entries()) {
      const part = parts.get(id);
      if (part) times[part] += timeDeltas[index];
    }
  }
  const total = Object.values(times).reduce((sum, time) => sum + time);
  return Object.values(times).map((time) => time / total);
}
