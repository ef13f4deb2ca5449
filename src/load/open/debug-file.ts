import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { DebugFileFinder } from '../../objects/elf/debug-file.ts';
import { readUserFile, statOf } from '../read-file.ts';

const DEBUG_ROOT = '/usr/lib/debug';

const isFile = (path: string): boolean => statOf(path)?.isFile() ?? false;

/** Looks where GDB does. A file that is found by name counts only if its checksum shows it to be of this build. */
export const debugFileFinder =
  (stripped: string): DebugFileFinder =>
  ({ buildId, file: link }) => {
    const byId = buildId && join(DEBUG_ROOT, '.build-id', buildId.slice(0, 2), `${buildId.slice(2)}.debug`);
    if (byId && isFile(byId)) return { file: byId, bytes: readUserFile(byId) };
    if (!link) return undefined;
    const folder = dirname(realpathSync(stripped));
    return [folder, join(folder, '.debug'), join(DEBUG_ROOT, folder)]
      .map((each) => join(each, basename(link.name)))
      .filter(isFile)
      .map((file) => ({ file, bytes: readUserFile(file) }))
      .find(({ bytes }) => crc32(bytes) === link.checksum);
  };
