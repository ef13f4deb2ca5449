import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ASM = fileURLToPath(new URL('../../asm', import.meta.url));

export type Folder = 'x86-64' | 'x86' | 'pitfalls';

/** The routines in one folder of the catalogue, each with the names that its path implies. */
export function routinesIn(folder: Folder) {
  return readdirSync(join(ASM, folder), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.s'))
    .sort()
    .map((file) => {
      const name = file.slice(0, -'.s'.length).replaceAll('\\', '/');
      const path = join(ASM, folder, file);
      return {
        name,
        path,
        function: name.split(/[/-]/)[0],
        symbol: `${folder === 'pitfalls' ? 'fp_pitfall' : 'fp'}_${name.replace(/[/-]/g, '_')}`,
        text: readFileSync(path, 'utf8'),
      };
    });
}

export type Routine = ReturnType<typeof routinesIn>[number];
