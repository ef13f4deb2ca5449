/** C for the symbols that fencepost made up, which the routine's files need in order to link. */
import { standInsOf } from '../../harness/stand-ins/names.ts';
import { SUPPLIED } from '../../objects/link/resolve.ts';
import type { Program } from '../../objects/program.ts';
import { isCode } from '../../x86/decode.ts';
import { cString } from '../c-text.ts';

export function suppliedC(program: Program): string {
  const image = new DataView(program.image.buffer, program.image.byteOffset);
  const variables = program.symbols
    .filter(({ object, address }) => object === SUPPLIED && !isCode(program, address))
    .map(({ name, address }, index) => {
      const value = image.getBigUint64(address - program.base, true);
      return `__attribute__((weak)) uint64_t assumed_${index} __asm__(${cString(name)}) = ${value}ull;`;
    });
  // The program's stack is all there, so a probe has nothing to do.
  const probes = [...standInsOf(program).values()]
    .filter(({ does }) => does === 'probe')
    .map(({ name }) => `__asm__(".text; .globl ${name}; ${name}: ret");`);
  const lines = [...variables, ...probes];
  return lines.length > 0 ? `\n/* What fencepost supplied. */\n${lines.join('\n')}\n` : '';
}
