import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import type { ObjectFile, Section } from '../../objects/object.ts';
import { PACKAGE_ROOT } from '../../package-root.ts';
import type { Defines } from '../build/defines.ts';
import type { Built } from '../inputs.ts';
import { bitsOf } from '../options.ts';
import { type CatalogueFile, readCatalogueFile } from './files.ts';

/** An assembled catalogue file as JSON, with the text of every file that went into it. */
interface Stored {
  sources: Record<string, string>;
  object: Omit<ObjectFile, 'sections'> & { sections: (Omit<Section, 'bytes'> & { bytes: string })[] };
}

export const PREBUILT = join(PACKAGE_ROOT, 'dist', 'prebuilt');
export const storePath = ({ file }: CatalogueFile, folder = PREBUILT): string => join(folder, `${file}.json`);

export async function assembleCatalogueFile(
  entry: CatalogueFile,
  defines?: Defines,
): Promise<Built & Pick<Stored, 'sources'>> {
  const { assembleSource } = await import('../../assembler/assemble.ts');
  const sources = { [entry.file]: readCatalogueFile(entry.file) };
  const include = (path: string, from: string) => {
    const file = posix.join(posix.dirname(from), path);
    if (!existsSync(join(PACKAGE_ROOT, file))) return undefined;
    sources[file] = readCatalogueFile(file);
    return { file, content: sources[file] };
  };
  const options = { file: entry.file, bits: bitsOf(entry.abi), defines, include };
  return { ...(await assembleSource(sources[entry.file], options)), sources };
}

export async function storePrebuilt(entry: CatalogueFile, folder = PREBUILT): Promise<void> {
  const { object, sources } = await assembleCatalogueFile(entry);
  const sections = object.sections.map((each) => ({ ...each, bytes: Buffer.from(each.bytes).toString('base64') }));
  const stored: Stored = { sources, object: { ...object, sections } };
  mkdirSync(dirname(storePath(entry, folder)), { recursive: true });
  writeFileSync(storePath(entry, folder), JSON.stringify(stored));
}

/** The object that the build stored, unless it is missing or its source has been edited since. */
export function readPrebuilt(entry: CatalogueFile, folder = PREBUILT): ObjectFile | undefined {
  try {
    const { sources, object }: Stored = JSON.parse(readFileSync(storePath(entry, folder), 'utf8'));
    if (Object.entries(sources).some(([file, text]) => readCatalogueFile(file) !== text)) return undefined;
    return {
      ...object,
      sections: object.sections.map((each) => ({ ...each, bytes: Buffer.from(each.bytes, 'base64') })),
    };
  } catch {
    // The store only saves time: whatever is wrong with it, assembling gives the right answer.
    return undefined;
  }
}
