import type { Routine } from '../objects/routine.ts';
import { catalogueSupplier } from './catalogue/routines.ts';
import { withCompanions } from './inputs.ts';
import { openInput } from './open.ts';
import { bitsOf, type DefineUse, type LoadOptions } from './options.ts';
import { statOf } from './read-file.ts';
import { routinesOf } from './select/routines.ts';

/** The routines in a source file, an object, an archive or a shared object. */
export async function loadFile(file: string, options: LoadOptions, defineUse: DefineUse): Promise<Routine[]> {
  const inputs = [await openInput(file, options, options.abi && bitsOf(options.abi), defineUse)];
  const [{ library }] = inputs;
  // A helper may have nothing in it that tells its mode.
  const bits = library.find(library.exportedNames()[0])?.object.bits ?? library.objects()[0]?.bits;
  const identity = (path: string) => `${statOf(path)?.dev} ${statOf(path)?.ino}`;
  const opened = new Set([identity(file)]);
  for (const other of options.with ?? []) {
    if (!opened.has(identity(other))) inputs.push(await openInput(other, options, bits, defineUse));
    opened.add(identity(other));
  }
  return routinesOf(await withCompanions(inputs, catalogueSupplier({ defines: options.defines })), options, defineUse);
}
