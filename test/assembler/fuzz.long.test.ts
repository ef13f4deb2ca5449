import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { assembled, casesIn, unfolded } from './sources.ts';

const read = (folder) => readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`, 'utf8'));
const SAMPLES = [...read('fixtures/dialects'), ...read('test/assembler/cases').flatMap(casesIn).map(unfolded)];
const tokensOf = (text) => text.match(/[%.]?\w+|[^\w]/g);
const ODD_WORDS = ['constructor', '__proto__', '-1', '0x7fffffffffffffff', '1<<62', '\ud800', '\x1b', '{', '\\'];
const WORDS = [...new Set(SAMPLES.flatMap(tokensOf)), ...ODD_WORDS];

const word = fc.oneof(fc.constantFrom(...WORDS), fc.constantFrom(...ODD_WORDS, ...' \n,:()[]'));
const edit = fc.tuple(fc.nat(), fc.nat(2), fc.array(word, { maxLength: 2 }));

const mutated = fc
  .tuple(fc.constantFrom(...SAMPLES), fc.array(edit, { minLength: 1, maxLength: 3 }))
  .map(([text, edits]) => {
    const tokens = tokensOf(text);
    for (const [position, removed, added] of edits) tokens.splice(position % (tokens.length || 1), removed, ...added);
    return tokens.join('');
  });

async function expectObjectOrInputError(source, syntax) {
  const outcome = await assembled(source, { syntax }).catch((error) => error);
  if (outcome.object) return;
  if (!(outcome instanceof InputError)) throw outcome;
  expect(outcome.place.file).toBe('sample.s');
  expect(outcome.message).not.toMatch(/\p{Cc}|undefined|NaN|\[object/u);
}

const SCALE = Number(process.env.FENCEPOST_FUZZ ?? 1);

it.each([
  ['a sample with a few edits', mutated, 2500],
  ['a jumble of words', fc.array(word, { maxLength: 12 }).map((words) => words.join(' ')), 1500],
  ['any text', fc.string({ unit: 'binary' }), 200],
  ['any bytes', fc.uint8Array(), 200],
])('%s gives an object or an InputError', { timeout: 60_000 * SCALE }, async (_, sources, runs) => {
  const syntaxes = fc.constantFrom(undefined, undefined, undefined, 'intel', 'att', 'nasm');
  await fc.assert(fc.asyncProperty(sources, syntaxes, expectObjectOrInputError), {
    seed: SCALE,
    numRuns: runs * SCALE,
  });
});
