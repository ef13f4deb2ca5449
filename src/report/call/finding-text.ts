import { spellCase } from '../../arguments/format-case.ts';
import { bufferMeant } from '../../findings/accounts/values.ts';
import type { AnyFinding, Doubt, Warning } from '../../findings/finding.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { legendOf, pictureOf } from '../parts/picture.ts';
import { commandLine, paragraphs, type Style, safe, wrap } from '../parts/style.ts';

const INDENT = '  ';
const PICTURE_INDENT = '       ';
const LONGEST_ARGUMENT = 40;

export const EMIT_HINT = 'To see a finding on a real CPU, add --emit-c FILE to its run command.';

/** `my_strlen (strlen.s, x86-64 System V)` */
export function nameOf({ routine, abi }: Subject): string {
  const isCatalogue = routine.replay[0]?.endsWith(routine.name) && !routine.replay.includes('--symbol');
  return safe(isCatalogue ? `${routine.name} (${abi.title})` : `${routine.symbol} (${routine.name}, ${abi.title})`);
}

/** `memchr("hello", 'l', 5)` */
export function callText(subject: Subject, { call }: Observation): string {
  const shown = spellCase(subject, call).values.map((value, slot) => {
    const { type, name } = subject.contract.parameters[slot];
    const cut = value.length > LONGEST_ARGUMENT ? `${value.slice(0, LONGEST_ARGUMENT - 1)}…` : value;
    if (type === 'char') return /^[a-z]$/i.test(value) ? `'${value}'` : value;
    if (value.startsWith('at:')) return value.slice(3);
    if (type === 'output' && value !== 'NULL') return name;
    return !subject.roles.slots[slot].isBuffer || /^(NULL$|fill:|hex:)/.test(value) ? cut : `"${cut}"`;
  });
  return `${subject.contract.name}(${shown.join(', ')})`;
}

/** For a stray access, the buffer that it strays from; otherwise every buffer, with all that was done to it. */
export function pictureOfFinding(
  { unit }: Subject,
  { kind, focus, deciding, observation: { buffers } }: AnyFinding,
  style: Style,
): string[] {
  const own = focus && bufferMeant(buffers, focus.address, kind === 'wrong-result' || kind === 'write-out-of-bounds');
  const options = { unit, buffers, indent: PICTURE_INDENT };
  if (own && kind !== 'wrong-result') return pictureOf(own, { ...options, focus, showsAccesses: false }, style);
  const pictures = buffers.map((view) =>
    pictureOf(
      view,
      {
        ...options,
        focus: view === own ? focus : undefined,
        deciding,
        showsAccesses: true,
        showsWanted: kind === 'wrong-result',
      },
      style,
    ),
  );
  return paragraphs(
    ...pictures,
    deciding.length > 0 || buffers.some(({ touched }) => touched.some(Boolean))
      ? [PICTURE_INDENT + style.dim(legendOf(deciding))]
      : [],
  );
}

/** The name and the verdict stay on one line, so that a search for either finds both. */
export const headline = (mark: string, text: string, style: Style): string[] => [`${mark} ${style.bold(safe(text))}`];

const siteLine = ({ location = '', instruction = '' }: Partial<AnyFinding>, style: Style): string[] =>
  location ? [`${INDENT}${style.accent(safe(location))}    ${safe(instruction)}`] : [];

const again = (reproduce: string[] | undefined, style: Style, label = 'again:'): string[] =>
  reproduce ? [`${INDENT}${style.dim(label)} ${commandLine(reproduce)}`] : [];

/** `isBrief` leaves out what the report of a single call has shown already. */
export function findingText(subject: Subject, finding: AnyFinding, style: Style, isBrief = false): string[] {
  const { kind, title, message, cause, observation, reproduce } = finding;
  const isAboutCall = !isBrief && (kind === 'wrong-result' || kind === 'no-return' || !finding.focus);
  return paragraphs(
    headline(style.bad('✗'), `${nameOf(subject)}: ${title}`, style),
    siteLine(finding, style),
    wrap(`${kind}${isAboutCall ? ` in ${callText(subject, observation)}` : ''}: ${message}`, INDENT),
    isBrief && (kind === 'wrong-result' || !finding.focus) ? [] : pictureOfFinding(subject, finding, style),
    wrap(cause, INDENT),
    isBrief ? [] : [...again(reproduce, style), ...again(finding.reproduceOther, style, 'other:')],
  );
}

export function doubtText(subject: Subject, doubt: Doubt, style: Style, isBrief = false): string[] {
  return paragraphs(
    headline(style.caution('?'), `${nameOf(subject)}: inconclusive`, style),
    siteLine(doubt, style),
    wrap(doubt.message, INDENT),
    isBrief ? [] : again(doubt.reproduce, style),
  );
}

export const warningText = ({ location, message }: Warning, style: Style): string[] =>
  wrap(`warning: ${location}: ${message}`, INDENT, `${INDENT}  `).map(style.caution);

export const noteText = (note: string, style: Style): string[] =>
  wrap(`note: ${note}`, INDENT, `${INDENT}  `).map(style.dim);
