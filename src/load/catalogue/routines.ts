import { join } from 'node:path';
import { InputError } from '../../errors.ts';
import { link } from '../../objects/link/link.ts';
import { notesFor } from '../../objects/link/notes.ts';
import { Resolver } from '../../objects/link/resolve.ts';
import type { Routine } from '../../objects/routine.ts';
import { PACKAGE_ROOT } from '../../package-root.ts';
import { type DefineUse, numbersOf } from '../build/defines.ts';
import { type Built, inputOf, type Supplier, withCompanions } from '../inputs.ts';
import { bitsOf, type RoutineOptions, replayOptions } from '../options.ts';
import { restoreDecodings } from './decodings.ts';
import { type CatalogueFile, catalogueFiles, readCatalogueFile } from './files.ts';
import { catalogueTarget } from './lookup.ts';
import { assembleCatalogueFile, readPrebuilt } from './objects.ts';

type BuildOptions = Pick<RoutineOptions, 'defines' | 'assembler'>;

async function build(entry: CatalogueFile, { defines = {}, assembler }: BuildOptions): Promise<Built> {
  if (assembler === 'system') {
    const { buildWithSystemTools } = await import('../open/source.ts');
    return buildWithSystemTools(join(PACKAGE_ROOT, entry.file), { defines, bits: bitsOf(entry.abi) });
  }
  const object = Object.keys(defines).length === 0 ? readPrebuilt(entry) : undefined;
  return object ? { object, usedDefines: [] } : assembleCatalogueFile(entry, defines);
}

/** Supplies the `fp_` symbols, so that a catalogue routine, or someone's copy of one, can call another. */
export function catalogueSupplier(options: BuildOptions): Supplier {
  return async (symbol, bits) => {
    const entry = catalogueFiles().find((each) => each.symbol === symbol && bitsOf(each.abi) === bits);
    return entry && build(entry, options);
  };
}

export async function loadCatalogueRoutine(
  entry: CatalogueFile,
  options: RoutineOptions,
  defineUse: DefineUse,
): Promise<Routine> {
  const { routine: name, symbol, abi, file } = entry;
  const inputs = await withCompanions([inputOf(await build(entry, options))], catalogueSupplier(options));
  const definition = inputs[0].library.find(symbol);
  if (!definition) throw new InputError(`a catalogue file must define the global symbol ${symbol}`, { file });
  const libraries = inputs.map((input) => input.library);
  const linked = link(definition, new Resolver(libraries, numbersOf(options.defines)));
  const { program, layout, variables } = linked;
  const address = layout.addressOf(definition) as number;
  restoreDecodings(entry, program);
  if (options.defines) defineUse.offerWordsOf(readCatalogueFile(file));
  const defines = defineUse.record([...inputs.flatMap((input) => input.usedDefines), ...variables]);
  const contract = options.as ?? entry.function;
  return {
    name,
    symbol,
    function: contract,
    abi,
    program,
    entry: address,
    ownCode: layout.codeOf(definition.object),
    notes: notesFor(linked, address),
    replay: [
      catalogueTarget(name),
      ...(contract === entry.function ? [] : ['--as', contract]),
      ...(abi === 'cdecl' ? ['--abi', abi] : []),
      ...replayOptions({ defines, assembler: options.assembler }),
    ],
  };
}
