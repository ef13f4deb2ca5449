import { expect } from 'vitest';
import { assembleSource } from '../../src/assembler/assemble.ts';
import { describeBoth, referenceObject } from './compare.ts';

/** Assembles a source both ways, and expects the same instructions at the same offsets, data and globals. */
export async function expectSameAsReference(source, folder, options = {}) {
  const { object, syntax } = await assembleSource(source, { file: 'sample.s', ...options });
  const [ours, theirs] = describeBoth(object, referenceObject(source, syntax, object.bits, folder));
  expect(ours).toEqual(theirs);
  return { object, syntax };
}
