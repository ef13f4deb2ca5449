import { expect, it } from 'vitest';
import { fencepost } from '../../support/command.ts';
import { describeWith } from '../../support/system.ts';

const ARCHIVES = [
  [
    'libc6-dev',
    '/usr/lib/x86_64-linux-gnu/libc.a',
    110,
    ['__strlen_evex', '__memmove_avx512_unaligned', '__strcmp_sse42'],
  ],
  ['libc6-dev-i386', '/usr/lib32/libc.a', 40, ['__memmove_ssse3', '__memcmp_sse4_2']],
  ['musl-dev', '/usr/lib/x86_64-linux-musl/libc.a', 20, ['memcpy', 'strlen']],
] as const;

/** In musl 1.2.3 these return the difference of two wide characters, which can overflow. Later versions pass. */
const OVERFLOWING = ['wcscmp', 'wcsncmp', 'wmemcmp'];

for (const [name, archive, least, among] of ARCHIVES) {
  describeWith([name], `the routines of ${name}`, () => {
    it('pass at quick, but for known faults', () => {
      const { status, json } = fencepost(['check', archive, '--depth', 'quick', '--json']);
      const { results } = json();
      const failing = results.filter(({ verdict }) => verdict !== 'pass');
      const known = failing.filter(
        ({ symbol, findings }) =>
          name === 'musl-dev' && OVERFLOWING.includes(symbol) && /does not fit/.test(findings[0]?.cause),
      );
      expect(failing).toEqual(known);
      expect(results.length).toBeGreaterThan(least);
      expect(results.map(({ symbol }) => symbol)).toEqual(expect.arrayContaining([...among]));
      expect(status).toBe(failing.length > 0 ? 1 : 0);
    });
  });
}

describeWith(['libc6-dev'], 'an archive', () => {
  const [[, archive]] = ARCHIVES;

  it('has findings that show symbol+offset and the disassembly', () => {
    const { status, json } = fencepost([
      'check',
      archive,
      '--symbol',
      '__strlen_sse2',
      '--reads',
      'exact',
      '--depth',
      'quick',
      '--json',
    ]);
    const [finding] = json().results[0].findings;
    expect(finding).toMatchObject({
      kind: 'over-read',
      line: null,
      location: expect.stringMatching(/^__strlen_sse2\+0x/),
      instruction: expect.stringContaining('xmm'),
    });
    expect([status, fencepost(finding.reproduce).status]).toEqual([1, 1]);
  });

  it('says which tuning variables it has set, if the call reads them', () => {
    const moving = (size) =>
      fencepost(['run', archive, '_', `fill:${size}`, `${size}`, '--symbol', '__memmove_sse2_unaligned']).stdout;
    expect(moving(9000)).toContain('__x86_shared_non_temporal_threshold');
    expect(moving(3)).not.toContain('threshold');
  });
});
