import { it } from 'vitest';
import { OTHER_CHECKSUMS } from '../lessons/checksums.ts';
import { describeWith } from '../support/system.ts';
import { hostedSite } from './support/browser.ts';
import { linkTo } from './support/links.ts';
import { newProfile } from './support/puppets.ts';
import { RIGHT, WRONG } from './support/sources.ts';

describeWith(['firefox-esr'], 'the playground in Firefox', () => {
  const site = hostedSite();

  it("plays a lesson, solves an exercise from a teacher's link, and keeps the work through a reload", async () => {
    const open = await newProfile('firefox-esr');
    const { page, shows, source, withControl } = await open(`${site.address}index.html`);
    await shows('#outcome').toContain('This call passes');
    await page.click('.contents li:nth-child(2) button');
    await shows('.live').toContain('pmovmskb');
    await page.click('.live button');
    await shows('#instruction').toContain('pxor');
    for (let step = 0; step < 2; step++) await page.keyboard.press('ArrowRight');
    await shows('.mask .changed').toBe('rdx0000000000001000');

    const code = { source: WRONG, as: 'strlen' };
    const exercise = { id: 'a', title: 'Count', task: 'Repair it.', hints: [], goal: {}, code };
    await page.goto(`${site.address}index.html?class#${linkTo({ code, exercise }, 2)}`);
    await shows('#outcome').toContain('This call passes');
    await page.click('#check');
    await shows('#check-status').toContain('Not solved yet');
    await page.click('.finding button');
    await shows('#outcome').toContain('✗');

    await page.click('#editor >>> .cm-line:nth-child(4)');
    for (const key of ['End', 'Backspace']) await page.keyboard.press(key);
    await shows('#outcome').toContain('Cannot run: line 4');
    await page.keyboard.type('-1');
    await source().toBe(RIGHT);
    await withControl('Enter');
    await shows('#check-status').toContain('Solved');
    await withControl('End');
    await page.keyboard.type('# mine');
    await page.reload();
    await source().toBe(`${RIGHT}# mine`);
    await shows('#solved').toContain('You have solved');
  });

  it('finds a counterexample with the solver, on a host that sends no special headers', async () => {
    const [source] = Object.values(OTHER_CHECKSUMS);
    const open = await newProfile('firefox-esr');
    const { page, shows } = await open(`${site.address}index.html#${linkTo({ code: { source } })}`);
    await page.click('#prove');
    await shows('#check-status').toContain('✗ Disproved as memcmp');
  });
});
