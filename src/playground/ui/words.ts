import { bufferMeant, pointerText } from '../../findings/accounts/values.ts';
import type { Site } from '../../findings/site.ts';
import type { Verdict } from '../../harness/kinds.ts';
import { STACK_SIZE } from '../../harness/memory/addresses.ts';
import type { Observation } from '../../harness/observe.ts';
import { READ_POLICIES } from '../../harness/subject.ts';
import { hex } from '../../objects/locate.ts';
import { blockPointerText } from '../../trace/places.ts';
import type { StepAccess, TraceStep } from '../../trace/recording.ts';
import { counted, joined } from '../../words.ts';
import { ABI_NAMES } from '../../x86/conventions.ts';
import { FILE, type Problem } from '../protocol.ts';
import { SYNTAXES } from '../read-state.ts';
import type { Settings } from '../state.ts';

export const SIGNS: Record<Verdict, string> = { pass: '✓', fail: '✗', inconclusive: '?' };

export const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** What the page calls each setting. */
export const LABELS: Record<keyof Settings, string> = {
  as: 'Function',
  abi: 'ABI',
  syntax: 'Syntax',
  symbol: 'Routine',
  reads: 'Reads',
  arguments: 'Arguments',
  result: 'Result',
  clobbers: 'Clobbers',
};

const PLACING = /--(guard|align|at|before|after|junk)\b/g;
/** Advice that only a shell can follow, and what to do in the page. */
const ADVICE: [RegExp, string][] = [
  [/With trace in place of run, the command shows each step/g, 'Step through the case to see what happens'],
  [/link it with --with FILE/g, 'paste its code into the editor too'],
  [/link a real one with --with FILE/g, 'paste a real one into the editor too'],
  [/raise --timeout, or lower --lengths/g, 'the command line can allow more'],
  [/use fencepost check/g, 'press Check'],
];
const CHOICES = [...ABI_NAMES, ...SYNTAXES, ...READ_POLICIES, 'none'].join('|');
/** An option, with a word that stands for its value or else the value itself. */
const OPTION = new RegExp(`(?<![\\w"-])--([a-z-]+)(?: ([A-Z][A-Z=]+|system|unicorn|auto)\\b| (${CHOICES})\\b)?`, 'g');

/** A message written for the command line, with its options called what the page calls them. */
export const forPage = (message: string): string =>
  ADVICE.reduce((text, [advice, instead]) => text.replace(advice, instead), message)
    .replace(PLACING, 'the placement')
    .replace(/^--(as|symbol|arguments|result|clobbers) ([^:]+):/, '--$1 "$2":')
    .replace(OPTION, (whole, name: string, _placeholder, value: string | undefined) => {
      if (!Object.hasOwn(LABELS, name)) return `${whole} on the command line`;
      return `the ${LABELS[name as keyof Settings]} setting${value ? ` "${value}"` : ''}`;
    });

export const problemText = ({ line, message }: Problem): string => `${line ? `line ${line}: ` : ''}${forPage(message)}`;

/** The line in the editor, unless the instruction is in a catalogue routine that the code calls. */
export const lineOf = ({ file, line }: Partial<Site>): number | undefined => (file === FILE && line) || undefined;

export const placeOf = (site: Partial<Site>): string =>
  lineOf(site) ? `line ${site.line}` : (site.location ?? '').replace(/^asm\/[^/]+\//, '');

/** Where buffers overlap, a load is counted from the source and a store from the destination. */
function whereText({ address, write }: StepAccess, observation: Observation): string {
  const meant = bufferMeant(observation.buffers, address, write);
  if (meant) return `at ${pointerText([meant], address, 1)}`;
  if (Math.abs(address - observation.stack.entry) < STACK_SIZE) return `${write ? 'to' : 'from'} the stack`;
  // Such a number has lost its low bits. The verdict gives them.
  if (!Number.isSafeInteger(address)) return 'at a wild address';
  return `at ${blockPointerText(observation, address) ?? hex(address)}`;
}

/** What an instruction did to the buffers and to the flow of control; failing that, what it wrote. */
export function effectOf(
  { accesses, taken, stop, registers, flags, standIn }: TraceStep,
  observation: Observation,
): string {
  if (stop === 'left') return 'leaves the routine';
  if (standIn && stop === 'stepped')
    return `runs a stand-in for ${standIn}, which leaves junk in the scratch registers`;
  const moves = accesses.map((access) => {
    const verb = access.write ? 'store' : 'load';
    return `${stop === 'stepped' ? `${verb}s` : `tries to ${verb}`} ${counted(access.size, 'byte')} ${whereText(access, observation)}`;
  });
  if (taken !== undefined) moves.push(taken ? 'jumps' : 'does not jump');
  const written = [...registers.map(({ name }) => name), ...(Object.keys(flags).length > 0 ? ['the flags'] : [])];
  if (moves.length > 0) return joined(moves.slice(0, 4));
  return written.length > 0
    ? `sets ${written.length > 4 ? counted(registers.length, 'register') : joined(written)}`
    : '';
}
