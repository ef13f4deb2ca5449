import { InputError } from '../../errors.ts';
import type { Assembly } from '../assembly.ts';
import { type Fragment, type SourceSection, sectionKind } from '../fragments.ts';
import type { GnuGrammar } from './grammar.ts';

/** GNU as makes these executable unless their flags ask for more. */
const USUALLY_CODE = /^\.(text(\.|$)|(init|fini|plt)$)|^__TEXT,__text$/;

/** `attributes` is all that follows the name. A section with any other name is code only if they say so. */
function kindOf(name: string, attributes: string[], isForWindows: boolean): SourceSection['kind'] {
  const isBuiltIn = /^\.(text|data|bss)$/.test(name);
  const flags = isBuiltIn ? undefined : attributes.find((part) => part.startsWith('"'))?.slice(1, -1);
  // ELF wants "ax". COFF has no "a", and shows itself by "r" or by a $ in the name.
  const isCoff = isForWindows || name.includes('$') || flags?.includes('r');
  const isCode =
    (flags?.includes('x') && (flags.includes('a') || isCoff)) ||
    (isCoff && name.startsWith('.text')) ||
    (USUALLY_CODE.test(name) && !flags?.includes('w')) ||
    attributes.some((part) => part.includes('pure_instructions'));
  return sectionKind(name, { isCode, isWritable: flags ? flags.includes('w') : undefined });
}

/** The section directives, which can return to an earlier section. */
export class SectionStack {
  private readonly assembly: Assembly;
  private readonly grammar: GnuGrammar;
  private previous: Fragment;
  private readonly saved: { current: Fragment; previous: Fragment }[] = [];

  constructor(assembly: Assembly, grammar: GnuGrammar) {
    this.assembly = assembly;
    this.grammar = grammar;
    this.previous = assembly.fragment;
  }

  select(name: string, subsection: string): void {
    const number = subsection ? Number(this.grammar.constant(this.grammar.split(subsection)[0])) : 0;
    if (number < 0) throw new InputError('a subsection cannot be negative');
    this.enter({ section: this.declare(name, []), subsection: number });
  }

  /** Takes `name, "flags", @type, group, comdat`, or Mach-O's `segment, name`. */
  open(text: string): void {
    const [first, ...rest] = text.split(',').map((part) => part.trim());
    const name = /^__[A-Z]+$/.test(first) ? `${first},${rest[0]}` : first.replace(/^"|"$/g, '');
    if (!name) throw new InputError("the section's name is missing");
    const section = this.declare(name, rest);
    section.comdat ||= rest.includes('comdat') || name.startsWith('.gnu.linkonce');
    this.enter({ section, subsection: /^\d{1,4}$/.test(rest[0]) ? Number(rest[0]) : 0 });
  }

  push(text: string): void {
    this.saved.push({ current: this.assembly.fragment, previous: this.previous });
    this.open(text);
  }

  pop(): void {
    const saved = this.saved.pop();
    if (!saved) throw new InputError('.popsection has no .pushsection to undo');
    this.enter(saved.current);
    this.previous = saved.previous;
  }

  goBack(): void {
    this.enter(this.previous);
  }

  private declare(name: string, attributes: string[]): SourceSection {
    return this.assembly.declareSection(name, kindOf(name, attributes, this.assembly.isForWindows));
  }

  private enter({ section, subsection }: Pick<Fragment, 'section' | 'subsection'>): void {
    this.previous = this.assembly.fragment;
    this.assembly.enter(section, subsection);
  }
}
