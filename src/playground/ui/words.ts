import type { Site } from '../../findings/site.ts';
import { pointerText } from '../../findings/values.ts';
import type { Verdict } from '../../harness/kinds.ts';
import type { BufferView } from '../../harness/observe.ts';
import type { TraceStep } from '../../teaching/trace/recording.ts';
import { counted, joined } from '../../words.ts';
import { FILE } from '../protocol.ts';

export const SIGNS: Record<Verdict, string> = { pass: '✓', fail: '✗', inconclusive: '?' };

export const sentence = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** A message written for the command line, with its options called what the page calls them. */
export const forPage = (message: string): string =>
  message
    .replace(/--as( FUNCTION)?\b/g, 'the Function setting')
    .replace(/--symbol( NAME)?\b/g, 'the Symbol setting')
    .replace(/--(abi|syntax) (\w+)/g, (_, name, value) => `the ${name === 'abi' ? 'ABI' : 'Syntax'} setting ${value}`)
    .replace(/--(assembler system|engine unicorn|with FILE|budget FACTOR)/g, '$& on the command line');

/** The line in the editor, unless the instruction is in a catalogue routine that the code calls. */
export const lineOf = ({ file, line }: Partial<Site>): number | undefined => (file === FILE && line) || undefined;

export const placeOf = (site: Partial<Site>): string =>
  lineOf(site) ? `line ${site.line}` : (site.location ?? '').replace(/^asm\/[^/]+\//, '');

/** What an instruction did to the buffers and to the flow of control; failing that, what it wrote. */
export function effectOf(
  { accesses, taken, stop, registers, flags }: TraceStep,
  buffers: readonly BufferView[],
): string {
  if (stop === 'left') return 'leaves the routine';
  const moves = accesses.map(({ address, size, write }) => {
    const verb = stop === 'stepped' ? (write ? 'stores' : 'loads') : `tries to ${write ? 'store' : 'load'}`;
    return `${verb} ${counted(size, 'byte')} at ${pointerText(buffers, address, 1)}`;
  });
  if (taken !== undefined) moves.push(taken ? 'jumps' : 'does not jump');
  const written = [...registers.map(({ name }) => name), ...(Object.keys(flags).length > 0 ? ['the flags'] : [])];
  if (moves.length > 0) return joined(moves.slice(0, 4));
  return written.length > 0
    ? `sets ${written.length > 4 ? counted(registers.length, 'register') : joined(written)}`
    : '';
}
