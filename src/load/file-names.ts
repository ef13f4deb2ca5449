/**
 * Names that are not UTF-8, as old archives leave them. Each stray byte is kept in the text as a lone surrogate, so
 * that the name stays distinct and leads back to its file.
 */
import { isUtf8 } from 'node:buffer';
import { readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const STRAY = /([\udc80-\udcff])/u;
const SURROGATE = 0xdc00;

export const hasStrayBytes = (name: string): boolean => STRAY.test(name);

export const bytesOfName = (name: string): Buffer =>
  Buffer.concat(
    name.split(STRAY).map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - SURROGATE) : Buffer.from(part))),
  );

export function nameOfBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let name = '';
  for (let at = 0; at < bytes.length; ) {
    const size = [1, 2, 3, 4].find((each) => isUtf8(bytes.subarray(at, at + each)));
    name += size ? bytes.toString('utf8', at, at + size) : String.fromCharCode(SURROGATE + bytes[at]);
    at += size ?? 1;
  }
  return name;
}

/** As Node spells it on the command line and in a tool's output, with U+FFFD for what is not UTF-8. */
export const lossyName = (name: string): string => bytesOfName(name).toString();

export const namesIn = (folder: string): string[] => readdirSync(bytesOfName(folder), 'buffer').map(nameOfBytes);

export const realPathOf = (path: string): string => nameOfBytes(realpathSync.native(bytesOfName(path), 'buffer'));

/** The paths that a lossy one may stand for, or else itself. */
export function pathsSpelt(lossy: string): string[] {
  if (!lossy.includes('\ufffd')) return [lossy];
  const found = pathsSpelt(dirname(lossy)).flatMap((folder) => {
    try {
      return namesIn(folder).flatMap((name) => (lossyName(name) === basename(lossy) ? join(folder, name) : []));
    } catch {
      return [];
    }
  });
  return found.length > 0 ? found.sort().map((path) => (lossy.endsWith('/') ? `${path}/` : path)) : [lossy];
}
