import { InputError } from '../../errors.ts';
import type { Assembly } from '../assembly.ts';
import type { Fragment, SourceSection } from '../fragments.ts';
import type { GnuGrammar } from './grammar.ts';

function kindByFlags(flags: string | undefined): SourceSection['kind'] {
  if (!flags) return undefined;
  if (flags.includes('x')) return 'code';
  return flags.includes('w') ? 'data' : 'constant';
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
    this.enter({ section: this.assembly.sectionNamed(name), subsection: number });
  }

  /** Takes `name, "flags", @type, group, comdat`, or Mach-O's `segment, name`. */
  open(text: string): void {
    const [first, ...rest] = text.split(',').map((part) => part.trim());
    const name = /^__[A-Z]+$/.test(first) ? `${first},${rest[0]}` : first.replace(/^"|"$/g, '');
    if (!name) throw new InputError("the section's name is missing");
    const flags = rest.find((part) => part.startsWith('"'))?.slice(1, -1);
    const section = this.assembly.sectionNamed(name, kindByFlags(flags));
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

  private enter({ section, subsection }: Pick<Fragment, 'section' | 'subsection'>): void {
    this.previous = this.assembly.fragment;
    this.assembly.enter(section, subsection);
  }
}
