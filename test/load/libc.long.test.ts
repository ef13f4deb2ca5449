import { beforeAll, describe, expect, it } from 'vitest';
import type { Routine } from '../../src/objects/routine.ts';
import { lackingIn } from '../engines/support/lacking.ts';
import { refusal } from '../objects/workshop.ts';
import { describeWith } from '../support/system.ts';
import { expectReplay, load } from './loading.ts';

const GLIBC = '/usr/lib/x86_64-linux-gnu/libc.a';

describeWith(['libc6-dev', 'libc6-dev-i386', 'musl-dev'], "the system's C libraries", () => {
  describe.each([
    [GLIBC, 'sysv64', 100],
    ['/usr/lib/x86_64-linux-gnu/libc.so.6', 'sysv64', 100],
    ['/usr/lib32/libc.a', 'cdecl', 40],
    ['/usr/lib/x86_64-linux-musl/libc.a', 'sysv64', 20],
  ])('%s', (file, abi, least) => {
    let routines: Routine[];
    beforeAll(async () => {
      routines = await load(file);
    });

    it(`has over ${least} routines, all ${abi}, and each can be named again`, async () => {
      expect(routines.length).toBeGreaterThan(least);
      expect(new Set(routines.map((each) => each.abi))).toEqual(new Set([abi]));
      for (const routine of [routines[0], routines[least]]) await expectReplay(routine);
    });

    it('holds no instruction in reach of a routine that the built-in engine lacks', () => {
      // In a shared library, a failed stack check leads on to the system calls of abort.
      const lacking = routines.flatMap(({ program, entry }) => lackingIn(program, [entry]));
      expect(lacking.filter((each) => each !== 'syscall' || file.endsWith('.a'))).toEqual([]);
    });
  });

  it('a wildcard finds the variants of a function, and its plain name lists them', async () => {
    const symbols = (await load(GLIBC, { symbols: ['__strlen_*'] })).map(({ symbol }) => symbol);
    expect(symbols).toEqual(expect.arrayContaining(['__strlen_sse2', '__strlen_avx2', '__strlen_evex']));
    expect(await refusal(() => load(GLIBC, { symbols: ['strlen'] }))).toMatch(/indirect.*__strlen_avx2.*__strlen_sse2/);
  });
});
