import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bytesOfName, nameOfBytes } from '../../src/load/file-names.ts';

it('any name leads back to its bytes, and one in UTF-8 is itself', () => {
  const name = fc.tuple(fc.string({ unit: 'binary' }), fc.uint8Array());
  const keepsBytes = ([text, stray]) => {
    const bytes = Buffer.concat([Buffer.from(text), stray]);
    expect(bytesOfName(nameOfBytes(bytes))).toEqual(bytes);
    expect(nameOfBytes(bytes).startsWith(text)).toBe(true);
  };
  fc.assert(fc.property(name, keepsBytes), { seed: 1 });
});
