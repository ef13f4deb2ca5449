import type { SourceOptions } from '../assembler/assemble.ts';
import type { ObjectFile } from '../objects/object.ts';
import type { Routine } from '../objects/routine.ts';
import type { Bits } from '../x86/registers.ts';
import { DefineUse } from './build/defines.ts';
import { type Built, type Input, inputOf, withCompanions } from './inputs.ts';
import { bitsOf, functionNamed, type RoutineOptions } from './options.ts';
import { RoutineLinker } from './select/routines.ts';
import { TwinFinder, withoutTwin } from './twins/find.ts';
import { choosingForTwins } from './twins/options.ts';

export interface FromSourceOptions extends Omit<RoutineOptions, 'with' | 'assembler'> {
  /** The name for messages, which may also tell the function. Default `routine.s`. */
  file?: string;
  include?: SourceOptions['include'];
  /** Builds the text, in place of the built-in assembler. */
  build?: (file: string, bits: Bits | undefined) => Promise<Built>;
  /** Reads the file that `against` names. */
  openTwin?: (file: string, bits: Bits, defineUse: DefineUse) => Promise<Input>;
  /** Supplies the object that defines a symbol which the source leaves undefined. */
  library?: (symbol: string, bits: Bits) => ObjectFile | undefined | Promise<ObjectFile | undefined>;
}

/** The routines in a source text, selected and inferred as for a file. Needs none of Node's modules. */
export async function routinesFromSource(content: string | Uint8Array, options: FromSourceOptions): Promise<Routine[]> {
  const as = functionNamed(options.as, options.functions);
  const { file = 'routine.s', abi, syntax, defines, include, library, build, openTwin } = options;
  const bits = abi && bitsOf(abi);
  const { assembleSource, textOf } = await import('../assembler/assemble.ts');
  const assembled = await (build?.(file, bits) ??
    assembleSource(content, { file, syntax, bits, abi, defines, include }));
  const supply = async (symbol: string, bits: Bits): Promise<Built | undefined> => {
    const object = await library?.(symbol, bits);
    return object && { object, usedDefines: [] };
  };
  const defineUse = new DefineUse(defines);
  defineUse.offerWordsOf(textOf(content));
  const choosing = choosingForTwins({ ...options, as });
  const linker = new RoutineLinker(await withCompanions([inputOf(assembled)], supply), choosing);
  const { entries, refusal } = withoutTwin(linker.select(), choosing, file);
  if (refusal) throw refusal;
  const open =
    openTwin &&
    (async (name: string, mode: Bits) => new RoutineLinker([await openTwin(name, mode, defineUse)], choosing));
  const twins = new TwinFinder(choosing, { targets: [linker], open }, defineUse);
  const routines = await Promise.all(entries.map((entry) => twins.attach(linker.routineOf(entry, defineUse))));
  defineUse.check();
  return routines;
}
