import { createHash } from 'node:crypto';
import { deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { decodeLink, encodeLink, LARGEST_STATE, LONGEST_FRAGMENT } from '../../src/playground/link.ts';
import { KEPT_EXERCISE, KEPT_EXERCISE_LINK, KEPT_LINK, KEPT_STATE, linkTo } from './support/links.ts';

it('opens a version 1 link for ever', async () => {
  expect(await decodeLink(KEPT_LINK)).toEqual(KEPT_STATE);
});

it('opens a version 2 link for ever', async () => {
  expect(await decodeLink(KEPT_EXERCISE_LINK)).toEqual(KEPT_EXERCISE);
});

it('writes the documented format', async () => {
  const [, payload] = /^v3\.([\w-]+)$/.exec(await encodeLink(KEPT_STATE));
  expect(JSON.parse(inflateSync(Buffer.from(payload, 'base64url')).toString())).toEqual(KEPT_STATE);
});

it('gives back any source and any arguments', async () => {
  const text = fc.string({ unit: 'binary', maxLength: 300 });
  const property = fc.asyncProperty(text, fc.array(text, { maxLength: 4 }), async (source, values) => {
    const state = { code: { source }, call: { function: 'strlen', values, placement: {} } };
    expect(await decodeLink(await encodeLink(state))).toEqual(state);
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

it('drops fields that it does not know', async () => {
  const json = '{"code":{"source":"ret","with":["x.s"],"__proto__":{"as":"memcpy"}},"other":1}';
  const state = await decodeLink(`v1.${deflateSync(json).toString('base64url')}`);
  expect(state).toStrictEqual({ code: { source: 'ret' } });
  expect(state.code.as).toBeUndefined();
});

const code = { source: 'ret' };
const call = { function: 'strlen', values: ['a'], placement: {} };

it.each([
  ['another kind of fragment', 'section-2', 'not a playground link'],
  ['a later format', 'v4.abc', 'it has format 4'],
  ['a link cut short', KEPT_LINK.slice(0, -9), 'damaged or cut short'],
  ['stray characters', `${KEPT_LINK}).`, 'damaged or cut short'],
  ['a link that is too long', `v1.${'A'.repeat(LONGEST_FRAGMENT)}`, 'longer than 16,000 characters'],
  ['a short link to too much text', linkTo({ code: { source: ' '.repeat(8 << 20) } }), 'more than 65,536 bytes'],
  ['a state that is no object', linkTo(null), 'its field "state" is not valid'],
  ['a source that is no text', linkTo({ code: { source: ['ret'] } }), 'its field "source" is not valid'],
  ['an unknown ABI', linkTo({ code: { ...code, abi: 'constructor' } }), 'its field "abi" is not valid'],
  [
    'an exercise with no goal',
    linkTo({ code, exercise: { ...KEPT_EXERCISE.exercise, goal: undefined } }),
    'its field "goal" is not valid',
  ],
  ['a negative step', linkTo({ code, step: -1 }), 'its field "step" is not valid'],
  [
    'too many arguments',
    linkTo({ code, call: { ...call, values: Array(17).fill('') } }),
    'its field "values" is not valid',
  ],
  [
    'a placement of numbers',
    linkTo({ code, call: { ...call, placement: { at: [1] } } }),
    'its field "at" is not valid',
  ],
])('refuses %s', async (_, fragment, reason) => {
  const error = await decodeLink(fragment).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(reason);
});

it('makes no link that it would refuse to open', async () => {
  const room = LARGEST_STATE - JSON.stringify({ code: { source: '' } }).length;
  const largest = { code: { source: 'a'.repeat(room) } };
  expect(await decodeLink(await encodeLink(largest))).toEqual(largest);
  await expect(encodeLink({ code: { source: 'a'.repeat(room + 1) } })).rejects.toThrow('more than 65,536 bytes');
  const noise = createHash('shake256', { outputLength: 20_000 }).digest('hex');
  await expect(encodeLink({ code: { source: noise } })).rejects.toThrow('longer than');
});
