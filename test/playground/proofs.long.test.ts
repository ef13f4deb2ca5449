import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { decodeLink } from '../../src/playground/link.ts';
import { OTHER_CHECKSUMS } from '../lessons/checksums.ts';
import { describeWith } from '../support/system.ts';
import { count, hostedPlayground, press, retype, textOf } from './support/browser.ts';
import { linkTo } from './support/links.ts';
import { RIGHT, WRONG } from './support/sources.ts';

const SOLUTION = readFileSync('test/lessons/solutions/proof.s', 'utf8');
const attempt = (source) => linkTo({ code: { source }, exercise: 'proof' }, 2);
/** What release 0.1.0 loaded for its first screen. */
const RELEASED_BYTES = 7_040_229;

function responsesTo(page) {
  const responses = [];
  page.context().on('response', (response) => responses.push(response));
  return responses;
}

describeWith(['chromium'], 'proofs in the playground', () => {
  const open = hostedPlayground();

  it('loads little more for its first screen than release 0.1.0, and nothing of the prover', async () => {
    const page = await open();
    const responses = responsesTo(page);
    await page.reload();
    await page.waitForSelector('#outcome b');
    const sizes = new Map(responses.map((each) => [each.url(), Number(each.headers()['content-length'])]));
    expect([...sizes.keys()].join()).toMatch(/keystone.*\.wasm/);
    expect([...sizes.keys()].join()).not.toMatch(/z3|proofs/);
    expect([...sizes.values()].reduce((sum, size) => sum + size)).toBeLessThan(1.1 * RELEASED_BYTES);
  });

  it('proves a strlen for every length without the solver, stops, and steps through a counterexample', async () => {
    const page = await open(linkTo({ code: { source: RIGHT } }));
    const responses = responsesTo(page);
    await press(page, 'Prove');
    await textOf(page, '#check-status').toContain('✓ Proved as strlen for every length');
    expect(await page.textContent('#report')).toMatch(/Lines 5 to 7 /);
    expect(responses.map((each) => each.url()).join()).not.toContain('z3');
    await page.evaluate(() => ['prove', 'stop'].map((id) => document.getElementById(id).click()));
    expect(await page.textContent('#check-status')).toContain('Stopped');
    await retype(page, WRONG);
    await page.keyboard.press('Control+Shift+Enter');
    await textOf(page, '#check-status').toContain('✗ Disproved as strlen');
    await press(page, 'Step through this case');
    await textOf(page, '#outcome').toMatch(/^✗/);
  });

  it.each(Object.entries(OTHER_CHECKSUMS))('refuses %s in the proof exercise', async (_, source) => {
    const page = await open(attempt(source));
    expect(await page.textContent('#outcome')).toContain('This call passes');
    await press(page, 'Check');
    await textOf(page, '#check-status').toContain('Not solved yet');
    expect(await page.textContent('.goal.marked')).toMatch(/✓ Passes the check.*✗ Is proved.*finds a call/);
    await press(page, 'Step through this case');
    await textOf(page, '#outcome').toContain('Returns the wrong result');
  });

  it('proves what needs no solver where none can run, and calls the rest not proved', async () => {
    const page = await open(attempt(Object.values(OTHER_CHECKSUMS)[0]));
    await page.context().route(/z3.*\.wasm/, (route) => route.fulfill({ body: 'No such file.' }));
    await press(page, 'Prove');
    await textOf(page, '#check-status').toContain('Not solved yet');
    expect(await page.textContent('.goal.marked')).toContain('not proved: it needs the solver, which could not run');
    await retype(page, SOLUTION);
    await press(page, 'Check');
    await textOf(page, '#check-status').toContain('✓ Solved');
  });

  it('does not take a proof to some length for one of every length', async () => {
    const start = readFileSync('asm/exercises/every-length.s', 'utf8');
    const page = await open(linkTo({ code: { source: start }, exercise: 'every-length' }, 3));
    await retype(page, start.replace(/inc +al/, 'inc ax'));
    await press(page, 'Prove');
    await textOf(page, '#check-status').toContain('Not solved yet');
    await retype(page, start.replace(/inc +al/, 'inc rax'));
    await press(page, 'Prove');
    await textOf(page, '#solved').toContain('You have solved');
  });

  it('lets a teacher ask for a proof', async () => {
    const page = await open(linkTo({ code: { source: WRONG } }));
    await press(page, 'Make an exercise');
    await page.getByLabel('Title').fill('Count');
    await page.getByLabel('Task').fill('Repair it.');
    await page.getByLabel('must be proved').selectOption('all');
    await press(page, 'Make the link');
    const { exercise } = await decodeLink(new URL(await page.inputValue('#maker-link')).hash.slice(1));
    expect([exercise.goal.proof, await count(page, '#maker-result .verdict')]).toEqual(['all', 0]);
  });
});
