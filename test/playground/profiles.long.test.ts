import { expect, it } from 'vitest';
import { describeWith } from '../support/system.ts';
import { hostedSite } from './support/browser.ts';
import { linkTo } from './support/links.ts';
import { BROWSERS, newProfile } from './support/puppets.ts';
import { RIGHT, strlenNamed, WRONG } from './support/sources.ts';

for (const browser of BROWSERS) {
  describeWith([browser], `one profile of ${browser}`, () => {
    const site = hostedSite();

    it("reloads a tab's own code after another tab has had a routine pasted in", async () => {
      const open = await newProfile(browser);
      const first = await open(`${site.address}index.html`);
      await first.pasteOver(RIGHT);
      await first.page.keyboard.type('# mine');
      const second = await open(`${site.address}index.html`);
      await second.source().toBe(`${RIGHT}# mine`);
      await second.pasteOver(strlenNamed('other_strlen'));
      await second.shows('#picker').toContain('Earlier: my_strlen');
      await first.page.bringToFront();
      await first.page.reload();
      await first.source().toBe(`${RIGHT}# mine`);
      await second.page.bringToFront();
      await second.page.reload();
      await second.source().toBe(strlenNamed('other_strlen'));
    });

    it('shows a teacher who has solved the exercise each hand-in as it was handed in', async () => {
      const code = { source: WRONG, as: 'strlen' };
      const exercise = { id: 'a', title: 'Count', task: 'Repair it.', hints: [], goal: {}, code };
      const handIn = (source) => `${site.address}index.html#${linkTo({ code: { ...code, source }, exercise }, 2)}`;
      const open = await newProfile(browser);
      const own = await open(handIn(WRONG));
      await own.pasteOver(`${RIGHT}# the answer`);
      await own.page.click('#check');
      await own.shows('#solved').toContain('You have solved');

      const marks = [
        [WRONG, '✗ Not solved yet'],
        [RIGHT, '✓ Solved'],
        [strlenNamed('my_strlen', 1), '✗ Not solved yet'],
      ];
      for (const [source, mark] of marks) {
        const { page, shows, ...tab } = await open(handIn(source));
        await tab.source().toBe(source);
        await page.click('#check');
        await shows('#check-status').toContain(mark);
        expect(await page.$('#solved')).toBeNull();
        await page.close();
      }
    });
  });
}
