import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { builtinEngine } from '../../../src/engines/wasm/machine.ts';
import { describeWith, scratchFolder } from '../../support/system.ts';
import { assemble, withRig } from '../support/rig.ts';
import { DATA } from '../support/snapshot.ts';

const AREA = 512;
const MXCSR_MASK = [28, 32];

/** An area to restore, with unusual control registers and a value in each vector, and after it one to save into. */
function areas() {
  const bytes = Buffer.alloc(2 * AREA, 0xee).fill(0, 0, 160);
  bytes.writeUInt16LE(0xfbbe, 0);
  bytes.writeUInt32LE(0x9f81, 24);
  for (let at = 160; at < 416; at++) bytes[at] = at * 7;
  return bytes;
}

async function runOn(bytes: Buffer, source: string, bits = 64) {
  return withRig(builtinEngine, await assemble(`${source}\nret`, bits), (rig) => {
    rig.bytes(DATA, bytes.length).set(bytes);
    return { stop: rig.call({ rax: DATA }).run(99), after: Buffer.from(rig.bytes(DATA, bytes.length)) };
  });
}

describeWith(['gcc', 'gcc-multilib'], 'fxrstor and then fxsave', () => {
  const folder = scratchFolder();

  it.each([
    [64, 'rax', ''],
    [64, 'rax', '64'],
    [32, 'eax', ''],
  ])('leave in %i-bit mode at %s, with the suffix "%s", what the host does', async (bits, base, suffix) => {
    const source = `fxrstor${suffix} [${base}]\npaddb xmm6, xmm1\nfxsave${suffix} [${base} + ${AREA}]`;
    const program = join(folder, `host-${bits}-${suffix}`);
    writeFileSync(
      `${program}.c`,
      `#include <unistd.h>
       static _Alignas(16) char bytes[${2 * AREA}];
       int main(void) {
         if (read(0, bytes, sizeof bytes) != sizeof bytes) return 1;
         __asm__ volatile(${JSON.stringify(source)} : : "a"(bytes) : "memory");
         return write(1, bytes, sizeof bytes) != sizeof bytes;
       }`,
    );
    execFileSync('gcc', [`-m${bits}`, '-masm=intel', `${program}.c`, '-o', program]);
    // Processors differ in the mask of MXCSR's bits.
    const saved = (bytes: Buffer) => bytes.subarray(AREA).fill(0, ...MXCSR_MASK);
    const { after } = await runOn(areas(), source, bits);
    expect(saved(after)).toEqual(saved(execFileSync(program, { input: areas() })));
  });
});

it.each([
  ['fxsave [rax + 8]', 'misaligned'],
  ['fxrstor [rax + 8]', 'misaligned'],
  ['mov byte ptr [rax + 26], 1\nfxrstor [rax]', 'reserved'],
  ['mov byte ptr [rax + 4], 1\nfxrstor [rax]', 'unsupported'],
])('%j stops as %s', async (source, stop) => {
  expect((await runOn(areas(), source)).stop).toBe(stop);
});
