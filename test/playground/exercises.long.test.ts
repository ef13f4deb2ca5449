import { expect, it } from 'vitest';
import { decodeLink } from '../../src/playground/link.ts';
import { describeWith } from '../support/system.ts';
import { count, hostedPlayground, press, retype, sourceIn, textOf } from './support/browser.ts';
import { linkTo } from './support/links.ts';
import { RIGHT, strlenNamed, WRONG } from './support/sources.ts';

const stateIn = (link) => decodeLink(new URL(link).hash.slice(1));

async function startForm(page) {
  await press(page, 'Make an exercise');
  await page.getByLabel('Title').fill('Count');
  await page.getByLabel('Task').fill('Repair it.');
}

async function makeLink(page) {
  await press(page, 'Make the link');
  return page.inputValue('#maker-link');
}

describeWith(['chromium'], 'exercises in the playground', () => {
  const open = hostedPlayground();

  it('keeps what was typed into the form, and gives the same link each time', async () => {
    const page = await open(linkTo({ code: { source: WRONG } }));
    await startForm(page);
    const link = await makeLink(page);
    await page.click('#maker-close');
    await page.reload();
    await textOf(page, '#outcome').toContain('This call passes');
    await press(page, 'Make an exercise');
    expect(await makeLink(page)).toBe(link);
  });

  it("keeps the teacher's answer out of the exercise's address, and out of a revision unless asked", async () => {
    const page = await open(linkTo({ code: { source: WRONG } }));
    await startForm(page);
    const link = await makeLink(page);
    await page.click('#maker-close');
    await page.goto(link);
    await textOf(page, '#lesson-title').toBe('Exercise: Count');
    await retype(page, RIGHT);
    await textOf(page, '#outcome').toContain('This call passes');
    await press(page, 'Make an exercise');
    expect(await makeLink(page)).toBe(link);
    await page.getByLabel('Task').fill('Mend it.');
    const { code, exercise } = await stateIn(await makeLink(page));
    expect([code.source, exercise.code.source, exercise.task]).toEqual([WRONG, WRONG, 'Mend it.']);
    await page.getByLabel('Make the code now in the editor').check();
    expect((await stateIn(await makeLink(page))).exercise.code.source).toBe(RIGHT);

    await page.goto('about:blank');
    await page.goto(link);
    await textOf(page, '#outcome').toContain('This call passes');
    await press(page, 'Copy link');
    await textOf(page, '#share').toBe('Copied');
    expect([await sourceIn(page), (await stateIn(page.url())).code.source]).toEqual([WRONG, WRONG]);
  });

  it('tries a goal before it gives a link', async () => {
    const page = await open();
    await page.selectOption('#picker', 'mtf/pshufb');
    await textOf(page, '#outcome').toContain('mtf(');
    await startForm(page);
    await page.getByLabel('Instructions').fill('5000');
    expect((await stateIn(await makeLink(page))).exercise.goal.limit).toEqual({ length: 255, instructions: 5000 });
    expect(await count(page, '#maker-result .verdict')).toBe(0);
    await page.getByLabel('Instructions').fill('2');
    await makeLink(page);
    expect(await page.textContent('#maker-result')).toContain('No mtf in the catalogue is within these limits');
    await page.getByLabel('At length').fill('256');
    await press(page, 'Make the link');
    await textOf(page, '#maker-result').toContain('no routine could meet this goal');
    expect(await count(page, '#maker-link')).toBe(0);
  });

  it('steps through the routine that failed, when an attempt has two', async () => {
    const code = { source: `${strlenNamed('a_strlen')}${strlenNamed('b_strlen', 0)}`, as: 'strlen' };
    const exercise = { id: 'a', title: 'Count', task: 'Repair it.', hints: [], goal: {}, code };
    const page = await open(linkTo({ code, exercise }, 2));
    await press(page, 'Check');
    await press(page, 'Step through this case');
    await textOf(page, '#outcome').toContain('✗');
    await page.selectOption('#setting-symbol', 'a_strlen');
    await textOf(page, '#outcome').toContain('This call passes');
    await press(page, 'Check');
    await textOf(page, '#check-status').toContain('Not solved yet');
  });

  it('comes back from an exercise to the same place in its lesson', async () => {
    const page = await open();
    const place = () => page.locator('#lesson-body').evaluate((node) => node.scrollTop);
    await page.selectOption('#picker', 'lessons/simd');
    await page.locator('.exercise').scrollIntoViewIfNeeded();
    const left = await place();
    expect(left).toBeGreaterThan(300);
    for (const back of [() => page.goBack(), () => press(page, 'Back to the lesson')]) {
      await press(page, 'Open the exercise');
      await textOf(page, '#lesson-title').toContain('Exercise');
      await back();
      await page.waitForSelector('.exercise');
      expect(await place()).toBe(left);
    }
  });
});
