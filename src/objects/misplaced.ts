/** A routine in a section that is not executable crashes on its first instruction, however right it is. */
import { InputError } from '../errors.ts';
import { iced } from '../x86/iced.ts';
import { type Definition, definitionAt, type Library, sectionOf } from './library.ts';
import type { ObjectFile, Section } from './object.ts';
import { walk } from './walk.ts';

const MOST_INSTRUCTIONS = 1000;

/** Data seldom decodes to valid instructions all the way to a return or a jump. */
function readsAsCode({ object, symbol }: Definition, section: Section): boolean {
  if (symbol.type) return symbol.type === 'function';
  const { FlowControl } = iced();
  const seen = new Set<number>();
  let leaves = false;
  for (const { instruction } of walk(section, object.bits, symbol.value, seen)) {
    if (instruction.isInvalid || instruction.isPrivileged) return false;
    leaves ||= [FlowControl.Return, FlowControl.UnconditionalBranch].includes(instruction.flowControl);
    if (seen.size >= MOST_INSTRUCTIONS) break;
  }
  return leaves;
}

/** Where a routine may start in an object that has no code at all. */
function startsIn(object: ObjectFile): Definition[] {
  if (object.sections.some(({ kind, bytes }) => kind === 'code' && bytes.length > 0)) return [];
  const globals = object.symbols.filter(({ binding }) => binding !== 'local').map((symbol) => ({ object, symbol }));
  const withoutLabels = object.sections.flatMap(({ lines }, index) =>
    lines.length > 0 ? definitionAt(object, index, 0) : [],
  );
  return [...globals, ...withoutLabels];
}

function adviceFor({ name }: Section): string {
  if (name === '.text:') return 'remove the colon';
  return /^\.text(\.|$)/.test(name) ? 'give the section that attribute' : 'put it in .text';
}

/** Refuses a file in which a wanted routine, or all of the code, lies in a section that is not executable. */
export function refuseMisplacedCode(library: Library, isWanted: (name: string) => boolean): void {
  const wanted = library.exportedNames().flatMap((name) => (isWanted(name) && library.find(name)) || []);
  for (const definition of [...wanted, ...(library.isFallback ? [] : library.objects().flatMap(startsIn))]) {
    const section = sectionOf(definition);
    if (!section || section.kind === 'code' || !readsAsCode(definition, section)) continue;
    const subject = definition.symbol.name || 'the code';
    throw new InputError(
      `${subject} is in the section "${section.name}", which the assembler does not mark executable; ${adviceFor(section)}`,
      section.declaration ?? { file: definition.object.name },
    );
  }
}
