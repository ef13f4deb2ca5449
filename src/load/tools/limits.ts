/** The memory and the file size that an installed tool may take. A few lines of source can ask for any amount. */
import { bytesOfName, hasStrayBytes } from '../file-names.ts';

const MEBIBYTES = { memory: 1024, file: 128 };

const OUT_OF_MEMORY = /out of memory|memory exhausted|cannot allocate|bad_alloc|allocation failed/i;
const FILE_TOO_LARGE = /file size limit|file too large/i;

/** Node passes only UTF-8, so the shell spells out any other name. */
const wordFor = (word: string, index: number): string =>
  hasStrayBytes(word)
    ? `"$(printf '${Array.from(bytesOfName(word), (byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('')}')"`
    : `"\${${index}}"`;

/** The same command under the limits. Its words are the shell's arguments, and never a part of its script. */
export function limited(command: string[]): string[] {
  if (process.platform === 'win32') return command;
  // Setting a limit fails only where a lower one holds already.
  const limits = [`-d ${MEBIBYTES.memory * 1024}`, `-f ${MEBIBYTES.file * 2048}`, '-c 0'];
  const script = [
    ...limits.map((each) => `ulimit ${each} 2>&-`),
    'unset PWD',
    `exec ${command.map(wordFor).join(' ')}`,
  ];
  return ['/bin/sh', '-c', script.join('; '), ...command];
}

/** The limit that a tool's failure shows it to have met, if any. */
export function limitMet(signal: NodeJS.Signals | null, output: string): string | undefined {
  if (signal === 'SIGXFSZ' || FILE_TOO_LARGE.test(output)) return `${MEBIBYTES.file} MiB of output`;
  return OUT_OF_MEMORY.test(output) ? `${MEBIBYTES.memory} MiB of memory` : undefined;
}
