/** Which general registers and flags may still be read. Forgetting is always sound, so this only saves work. */

import { slotOf } from '../../../engines/symbolic/registers.ts';
import type { Subject } from '../../../harness/subject.ts';
import type { Register } from '../../../ir/nodes.ts';
import { effectOf } from '../../../semantics/effect.ts';
import { decode, isCode } from '../../../x86/decode.ts';
import { RSP } from '../../../x86/registers.ts';

/** A bit for each slot. */
type Slots = number;

const GENERAL = 0xffff;
const MOST_VISITS = 4000;

export const bitFor = (register: Register): Slots =>
  register.op === 'gpr' || register.op === 'flag' ? 1 << slotOf(register) : 0;

/** The registers that a part of the IR reads. */
function readsIn(node: unknown, seen = new Set<unknown>()): Slots {
  if (typeof node !== 'object' || node === null || seen.has(node)) return 0;
  seen.add(node);
  const own = 'op' in node ? bitFor(node as Register) : 0;
  return Object.entries(node).reduce((all, [key, part]) => (key === 'register' ? all : all | readsIn(part, seen)), own);
}

export class Liveness {
  private readonly subject: Subject;
  private readonly uses = new Map<number, { reads: Slots; writes: Slots }>();

  constructor(subject: Subject) {
    this.subject = subject;
  }

  /** `returns` are where the calls in progress return to. */
  at(start: number, returns: readonly number[]): Slots {
    const { abi, routine } = this.subject;
    const forCaller = [RSP, abi.result ?? RSP, ...abi.preserved].reduce((all, index) => all | (1 << index), 0);
    const searched = new Map<string, Slots>();
    const pending = [{ at: start, stack: returns, open: -1 }];
    let live = 1 << RSP;
    for (let visit = pending.pop(); visit; visit = pending.pop()) {
      const { at, stack } = visit;
      const before = searched.get(`${at} ${stack}`) ?? 0;
      let open = visit.open & ~before & ~live;
      if (open === 0) continue;
      if (!isCode(routine.program, at) || searched.size > MOST_VISITS) return live | GENERAL;
      searched.set(`${at} ${stack}`, before | open);
      const { reads, writes } = this.usesAt(at);
      live |= open & reads;
      open &= ~writes;
      const { flow, target, next } = decode(routine.program, at);
      if (flow === 'next' || flow === 'branch') pending.push({ at: next, stack, open });
      if (flow === 'jump' || flow === 'branch') pending.push({ at: target, stack, open });
      else if (flow === 'call') pending.push({ at: target, stack: [...stack, next], open });
      else if (flow === 'return' && stack.length > 0)
        pending.push({ at: stack.at(-1) as number, stack: stack.slice(0, -1), open });
      else if (flow === 'return') live |= open & forCaller;
      else if (flow !== 'next' && flow !== 'trap') live |= open & GENERAL;
    }
    return live;
  }

  private usesAt(at: number): { reads: Slots; writes: Slots } {
    const known = this.uses.get(at);
    if (known) return known;
    const { program } = this.subject.routine;
    const { statements, control } = effectOf(program, decode(program, at));
    const uses = { reads: 0, writes: 0 };
    for (const statement of statements) {
      uses.reads |= readsIn(statement) & ~uses.writes;
      if (statement.kind === 'set') uses.writes |= bitFor(statement.register);
    }
    uses.reads |= readsIn(control) & ~uses.writes;
    this.uses.set(at, uses);
    return uses;
  }
}
