/** A twin that goes wrong is bad input, and never the routine's fault. These errors say what to change. */
import { type Case, integerAt } from '../../contracts/case.ts';
import { InputError, type Place } from '../../errors.ts';
import { lineAt, symbolAt } from '../../objects/locate.ts';
import { buffersOf, type Declaration, declarationText } from '../../signature/declaration.ts';
import { disassemble } from '../../x86/disassemble.ts';
import type { Harness } from '../harness.ts';
import { ABI_VIOLATION, NO_RETURN, UNSURE, WRONG_RESULT } from '../kinds.ts';
import type { Access } from '../memory/fence.ts';
import { likelyBound } from './likely-bound.ts';
import { typicalCase } from './measure.ts';

/** A twin has no reference to differ from, and what it does to its caller's state harms nobody. */
export const BENIGN = WRONG_RESULT | ABI_VIOLATION;
/** An access further than this from every buffer is a wild one, and no bound would cover it. */
const NEARBY = 1 << 20;

function placeOf({ subject: { routine } }: Harness, address: number): Place {
  const line = lineAt(routine.program, address);
  return line ? { file: line.file, line: line.line, text: line.text } : { file: routine.name };
}

/** ` when n = 3, c = 0` */
function argumentsText({ subject: { roles } }: Harness, call: Case): string {
  const all = roles.scalars.flatMap(({ name, integer }, index) =>
    integer ? `${name} = ${integerAt(call, index, integer)}` : [],
  );
  return all.length > 0 ? ` when ${all.join(', ')}` : '';
}

/** The first access of the call that is not allowed. */
function strayAccess(harness: Harness, call: Case): Access | undefined {
  let first: Access | undefined;
  harness.fence.listener = (access) => {
    if (access.outcome !== 0) first ??= access;
  };
  harness.call(call);
  harness.fence.listener = undefined;
  return first;
}

function strayText(harness: Harness, declaration: Declaration, call: Case, { address, size, write }: Access): string {
  const distances = harness.layout.regions.map((each) =>
    Math.max(each.address - address, address + size - each.address - each.extent),
  );
  const index = distances.indexOf(Math.min(...distances));
  const [region, buffer] = [harness.layout.regions[index], buffersOf(declaration)[index]];
  const does = write ? 'writes' : 'reads';
  const when = argumentsText(harness, call);
  if (distances[index] > NEARBY)
    return `${does} outside every buffer${when}. If no caller makes that call, rule it out with --assume. A buffer that holds pointers cannot be described; check a small wrapper instead`;
  const start = address - region.address;
  const element = `${buffer.name}[${Math.floor((start < 0 ? start : Math.max(start, region.extent)) / buffer.type.size)}]`;
  if (distances[index] <= 0) return `writes to ${buffer.name}, which is const; take the const out of --signature`;
  if (start < 0)
    return `${does} ${element}${when}, before the buffer's start. If no caller makes that call, rule it out with --assume; or else check a small wrapper that passes a pointer further in`;
  const has = `${does} ${element}${when}, but ${buffer.name} is taken to have ${buffer.bound ? `${buffer.bound.text} elements` : 'ended at its terminator'}`;
  const bound = likelyBound(harness, declaration, index);
  if (!bound) return `${has}. Give its bound with --signature, or rule that call out with --assume`;
  const signature = declarationText(declaration, new Map([[buffer.name, bound]]));
  return `${has}. Rule that call out with --assume, or give a larger bound, such as --signature '${signature}'`;
}

function faultOf(harness: Harness, declaration: Declaration, call: Case): [what: string, at: number] {
  const outcome = harness.call(call);
  const { stoppedAt } = harness.machine;
  const { program } = harness.subject.routine;
  const when = argumentsText(harness, call);
  if (outcome & NO_RETURN)
    return [
      `does not return${when}. If no caller makes that call, rule it out with --assume; if it is only slow, raise --budget`,
      stoppedAt,
    ];
  if (outcome & UNSURE) {
    const { doubt, obstacle } = harness.fence.referee;
    const why = doubt ?? obstacle ?? (harness.stop === 'left' ? harness.missingCode() : undefined);
    return [
      `cannot be run: ${why ?? `the engine lacks ${disassemble(program, stoppedAt)}, at ${symbolAt(program, stoppedAt)}`}`,
      stoppedAt,
    ];
  }
  const access = strayAccess(harness, call);
  if (access) return [strayText(harness, declaration, call, access), access.at];
  return [
    `crashes at ${disassemble(program, stoppedAt)}${when}. If no caller makes that call, rule it out with --assume`,
    stoppedAt,
  ];
}

/** A short, plain call that goes wrong tells more than whichever one a sweep met first. */
function plainestFailing(harness: Harness, call: Case): Case {
  const fails = (each: Case): boolean => harness.prepare(each) && (harness.call(each) & ~BENIGN) !== 0;
  return [1, 2, 0, 3, 16].map((length) => typicalCase(harness.subject, { length })).find(fails) ?? call;
}

export function badTwin(harness: Harness, declaration: Declaration, call: Case): InputError {
  const [what, at] = faultOf(harness, declaration, plainestFailing(harness, call));
  return new InputError(`the twin ${harness.subject.routine.symbol} ${what}`, placeOf(harness, at));
}

export const strayResult = (harness: Harness): InputError =>
  new InputError(
    `the twin ${harness.subject.routine.symbol} returns a pointer into none of its buffers, which cannot be compared; check a small wrapper that returns what it points at`,
    placeOf(harness, harness.subject.routine.entry),
  );
