import { readFileSync } from 'node:fs';

/** For each faulty sample: the kind of its finding, and the cause that it must get. */
const FIXTURES = {
  'harness/call-clobbers.asm': ['write-out-of-bounds', /^Line 9 uses rdi as the call of strlen on line 7 left it\./],
  'causes/cause-byte-difference.asm': ['wrong-result', /^Line 6 subtracts in 8 bits.* never negative\./],
  'causes/cause-junk-matters.asm': ['wrong-result', /^Line 9 uses bits of rsi above c\./],
  'causes/cause-terminator.asm': ['wrong-result', /^The terminator is not copied: nothing stores to d\[0]\.$/],
  'causes/cause-unset-result.asm': ['wrong-result', /^rax is never set/],
  'causes/cause-wide-load.asm': ['read-fault', /^Line 8 loads 8 bytes at a time, in a loop that steps by 1\./],
  'harness/private-convention.asm': [
    'read-fault',
    /^Line 9 reads esi, which nothing has set\. x86 cdecl passes s at \[esp\+4]\./,
  ],
};

export const PITFALLS = {
  'memchr-zero-length': /^n is 0, but line 17 loads s\[0] before any test of n\./,
  'memcmp-little-endian': /^Line 20 compares 8 bytes as one little-endian number/,
  'memcpy-clobbers-rbx': /the caller keeps its own value in rbx\./,
  'memmove-direction-flag': /Follow std with cld/,
  'memmove-forward-only': /^Line 21 loads s\[1] after line 22 has overwritten it\./,
  'memset-tail-rewrite': /^Line 42 loads the bytes outside d, and line 46 stores them back\./,
  'mismatch-unrolled': /with no test of n since line \d+ loaded [ab]\[\d]\. The last test was on line 19\.$/,
  'strcmp-signed': /^The byte is sign-extended on line 17 and line 18.* Use movzx\.$/,
  'strlen-bithack-unchecked':
    /plain letter, such as '.', in place of the 0x[89a-f].* takes it for the byte that is sought\.$/,
  'strlen-counts-terminator': /^The result is 1 too high at every length tried: the terminator is counted\.$/,
  'strlen-unaligned': /^Line 20 loads 16 bytes from an address that is not a multiple of 16/,
  'strnlen-pointer-overflow': /^Line 17 computes with n, and the result wraps past 2\^64\./,
};

const FAULTS = {
  '01-strlen': /^Line 11 loads 16 bytes from an address that is not a multiple of 16/,
  '03-memchr': /^Line 25 loads s\[-\d+], before the start of s, and that decides the outcome/,
  '04-strnlen': /in place of the 0x01 in s\[0]\. Line 22 loads it as part of a word/,
  '06-memchr': /^Line 16 computes with n, and the result wraps past 2\^64\./,
  '08-memset': /^Line 25 compares only the low 32 bits of the pointers in rdi .* and rcx/,
  '10-memset': /^Line 32 loads the bytes outside d, and line 36 stores them back\./,
  '12-memmove': /line 22 loads s\[-\d+], with no test of n since line \d+ loaded/,
  '14-strcmp': /^The byte is sign-extended on line 8 and line 9.* Use movzx\.$/,
  '15-memcmp': /^Line 12 compares 8 bytes as one little-endian number/,
  '17-strncmp': /test on line 29 lets the routine go on: its two sides are equal, and jbe/,
  '19-memcpy': /the caller keeps its own value in rbx\./,
  '20-stpncpy': /^Line 24 reads xmm0, which nothing has set\./,
  '22-memcpy': /^movdqa.* needs an aligned address\./,
  '24-memmove': /^The loop that closes on line 26 makes no progress.* do not overlap\.$/,
  '26-memmove': /^Line 24 loads s\[31] after line 23 has overwritten it\./,
  '28-strlen': /The test of the page offset on line 13 lets this one through\.$/,
  '33-strcpy': /that belongs to the caller\./,
  '35-strlen': /in place of the 0x80 in s\[0]\. Line 17 loads it as part of a word/,
  '37-memset': /^Line 9 uses bits of \[esp\+8] above c\./,
  '39-memcmp': /^Line 21 pops the saved edi into esi\./,
  '41-memccpy': /is the last byte that it stores, and memccpy returns the address just after that/,
  '43-memmove': /the caller keeps its own value in xmm6\./,
};

export const fixtures = Object.entries(FIXTURES).map(([name, [kind, cause]]) => ({
  target: `fixtures/${name}`,
  // A routine in a private convention fails only where the user has said which it should follow.
  options: name.includes('private') ? { abi: 'cdecl' } : {},
  kind,
  cause,
}));

export const faults = readFileSync('fixtures/faults/manifest.tsv', 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((row) => row.split('\t'))
  .map(([id, as, abi, , kind]) => ({
    id,
    target: `fixtures/faults/${id}.bad.s`,
    options: { as, abi },
    kind,
    cause: FAULTS[id],
  }));
