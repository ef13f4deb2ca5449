import { CONTRACTS } from '../../contracts/known.ts';
import type { Definition, Library } from '../../objects/library.ts';
import type { ObjectFile } from '../../objects/object.ts';
import { bitsOfInput, type Input } from '../inputs.ts';
import { affinity } from './affinity.ts';

/** For each name, the inputs that export it. */
export type Exporters = ReadonlyMap<string, Input[]>;

export function exportersAmong(inputs: readonly Input[]): Exporters {
  const exporters = new Map<string, Input[]>();
  for (const input of inputs) {
    // A file that is not named for strings may define memcpy in order to watch or replace the real one.
    for (const name of input.library.exportedNames().filter((each) => !(input.isAside && CONTRACTS.has(each))))
      exporters.set(name, [...(exporters.get(name) ?? []), input]);
  }
  return exporters;
}

/**
 * The other files of a project, as one file sees them: a library of last resort. A project may define a name several
 * times, for two modes or two systems, so the nearest file in the same mode supplies it.
 */
export class Siblings implements Library {
  readonly name = 'the project';
  readonly isFallback = true;
  private readonly own: Input;
  private readonly exporters: Exporters;
  private readonly suppliers = new Map<ObjectFile, Input>();

  constructor(own: Input, exporters: Exporters) {
    this.own = own;
    this.exporters = exporters;
  }

  find(name: string): Definition | undefined {
    const offers = (this.exporters.get(name) ?? []).flatMap((input) => {
      const definition = input === this.own ? undefined : input.library.find(name);
      if (!definition || definition.object.bits !== bitsOfInput(this.own)) return [];
      const isStrong = !input.library.isFallback && definition.symbol.binding === 'global';
      return [
        {
          input,
          definition,
          merit: 2 * affinity(this.own.library.name, input.library.name, definition.object.bits) + Number(isStrong),
        },
      ];
    });
    const [best] = offers.sort((a, b) => b.merit - a.merit);
    if (best) this.suppliers.set(best.definition.object, best.input);
    return best?.definition;
  }

  /** The files that any of these objects came from. */
  suppliersOf(objects: readonly ObjectFile[]): Input[] {
    return [...new Set(objects.flatMap((object) => this.suppliers.get(object) ?? []))];
  }

  exportedNames(): string[] {
    return [];
  }

  objects(): ObjectFile[] {
    return [];
  }
}
