import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import { describeWith } from '../support/system.ts';
import { append, count, follow, hostedPlayground, press, retype, sourceIn, textOf } from './support/browser.ts';
import { KEPT_STATE, linkTo } from './support/links.ts';
import { RIGHT, strlenNamed, WRONG } from './support/sources.ts';
import RELEASED_STORAGE from './support/storage-0.1.0.json' with { type: 'json' };

const shownSource = (page) => expect.poll(() => sourceIn(page), { timeout: 60_000 });

const storedSources = async (page) =>
  Object.entries(await page.evaluate(() => ({ ...localStorage })))
    .flatMap(([key, value]) => (key.includes('.draft.') ? JSON.parse(value).state.code.source : []))
    .sort();

async function openWith(open, storage) {
  const page = await open();
  await page.evaluate((kept) => Object.assign(localStorage, kept) && undefined, storage);
  await page.goto(page.url().replace(/#.*/, '?again'));
  return page;
}

async function pick(page, label) {
  await page.selectOption('#picker', await page.locator('option', { hasText: label }).getAttribute('value'));
}

/** Storage as the first version with drafts wrote it. Never change this to make a test pass. */
const KEPT_STORAGE = {
  'fencepost.v1.draft.k1': '{"savedAt":1700000000000,"state":{"code":{"source":"kept_strlen: ret","abi":"win64"}}}',
  'fencepost.v1.draft.k2': '{"savedAt":1,"state":{"code":{"source":"rescued: ret","abi":"unheard of"}}}',
  'fencepost.v1.draft.k3': 'not JSON',
  'fencepost.v1.progress.lesson.overlap': '{"isSolved":true,"hints":2}',
  'fencepost.v1.scheme': '"dark"',
};

describeWith(['chromium'], 'work in the playground', () => {
  const open = hostedPlayground();

  it("solves an exercise from a teacher's link, and finds code and progress after a reload", async () => {
    const teacher = await open();
    await retype(teacher, WRONG);
    await textOf(teacher, '#outcome').toContain('returns 18');
    await press(teacher, 'Make an exercise');
    await teacher.getByLabel('Title').fill('Count from the start');
    await teacher.getByLabel('Task').fill('It misses the empty string.');
    await teacher.getByLabel('Hints').fill('Where does `rax` start?\nTry -1.');
    await teacher.getByLabel('Instructions').fill('800');
    await press(teacher, 'Make the link');
    const link = await teacher.inputValue('#maker-link');

    const page = await open(new URL(link).hash.slice(1));
    expect(await page.textContent('#lesson')).toMatch(/Count from the start.*at most 800 instructions at length 256/s);
    expect([await sourceIn(page), await page.isDisabled('#setting-as')]).toEqual([WRONG, true]);
    await press(page, 'Show a hint');
    await press(page, 'Check');
    await textOf(page, '#check-status').toContain('Not solved yet');
    expect(await count(page, '#solved')).toBe(0);
    await retype(page, RIGHT);
    await press(page, 'Check');
    await textOf(page, '#check-status').toContain('Solved');

    await page.click('.cm-content');
    await page.keyboard.press('ControlOrMeta+End');
    await page.keyboard.type('# mine');
    await page.reload();
    await shownSource(page).toBe(`${RIGHT}# mine`);
    expect([await count(page, '#solved'), await page.textContent('.hints')]).toEqual([1, 'Where does rax start?']);

    await press(page, 'Start again');
    await shownSource(page).toBe(WRONG);
    await page.goto('about:blank');
    await page.goto(link);
    await shownSource(page).toBe(WRONG);
    await press(page, 'Go on with it');
    await shownSource(page).toBe(`${RIGHT}# mine`);
  });

  it("keeps one's own code in the menu, out of reach of examples, links and Undo", async () => {
    const page = await open();
    await page.selectOption('#picker', { label: 'Your own code' });
    await retype(page, RIGHT);
    await page.selectOption('#picker', 'strlen/byte');
    await page.goBack();
    await shownSource(page).toBe(RIGHT);
    await page.click('.cm-content');
    await page.keyboard.press('ControlOrMeta+z');
    expect(await sourceIn(page)).toBe(RIGHT);
    await page.selectOption('#picker', 'strlen/byte');
    await page.selectOption('#picker', { label: 'Your own code' });
    await shownSource(page).toBe(RIGHT);

    await follow(page, linkTo({ code: { source: WRONG } }));
    await shownSource(page).toBe(WRONG);
    await retype(page, strlenNamed('other_strlen'));
    await pick(page, 'Earlier: my_strlen');
    await shownSource(page).toBe(RIGHT);

    page.once('dialog', (dialog) => dialog.accept());
    await page.click('#code summary');
    await press(page, 'Delete this draft');
    await shownSource(page).toBe(strlenNamed('other_strlen'));
    expect(await page.textContent('#picker')).not.toContain('Earlier');
  });

  it('keeps a source that no link can hold, through a reload and Back', async () => {
    const noise = createHash('shake256', { outputLength: 15_000 })
      .digest('hex')
      .replace(/.{100}/g, '# $&\n');
    const page = await open();
    const isKept = () => textOf(page, '.cm-content').toContain('big_strlen:');
    await retype(page, strlenNamed('big_strlen') + noise);
    await page.reload();
    await isKept();
    await press(page, 'Copy link');
    await textOf(page, '#notice').toContain('longer than 16,000 characters');
    await page.selectOption('#picker', 'strlen/byte');
    await page.goBack();
    await isKept();
    await page.click('.cm-content');
    await page.keyboard.press('ControlOrMeta+End');
    await textOf(page, '.cm-content').toContain(noise.slice(-101, -1));
  });

  it('finds the first edit after a reload that overtook the history', async () => {
    const page = await open();
    const entry = await page.evaluate(() => [history.state, '', location.href]);
    await retype(page, RIGHT);
    await page.evaluate((earlier) => {
      history.replaceState(...earlier);
      history.replaceState = () => {};
    }, entry);
    await page.reload();
    await shownSource(page).toBe(RIGHT);
  });

  it('keeps both versions of a draft that two tabs edit, and says so when storage is full', async () => {
    const page = await open();
    await retype(page, RIGHT);
    const other = await page.context().newPage();
    await other.goto(page.url().replace(/#.*/, ''));
    await shownSource(other).toBe(RIGHT);
    await append(other, '# second');
    await expect.poll(() => storedSources(page)).toEqual([RIGHT, `${RIGHT}# second`]);
    await append(page, '# first');
    expect(await storedSources(page)).toEqual([`${RIGHT}# first`, `${RIGHT}# second`]);

    await page.evaluate(() => {
      Storage.prototype.setItem = () => {
        throw new DOMException('full', 'QuotaExceededError');
      };
    });
    await page.keyboard.type('#');
    await textOf(page, '#notice').toContain('not keeping your code');
  });

  it('starts a draft for a text that replaces the whole, and gives namesakes labels that differ', async () => {
    const page = await open();
    const sources = [-1, 0, 1].map((start) => strlenNamed('my_strlen', start));
    for (const source of sources) await retype(page, source);
    expect(await storedSources(page)).toEqual(sources);
    expect(await page.locator('option', { hasText: 'Earlier' }).allTextContents()).toEqual([
      expect.stringContaining('my_strlen, with “mov rax, 0”'),
      expect.stringContaining('my_strlen, with “mov rax, -1”'),
    ]);
  });

  it("keeps a link's settings through a reload, though a draft has the same text", async () => {
    const source = RIGHT.replaceAll('rax', 'rcx');
    const page = await open();
    await retype(page, source);
    await follow(page, linkTo({ code: { source, result: 'rcx' } }, 2));
    await textOf(page, '#outcome').toContain('This call passes');
    await page.reload();
    await textOf(page, '#outcome').toContain('This call passes');
    expect(await page.textContent('#chips')).toContain('Result: rcx');
  });

  it('keeps arguments that were typed after the last edit', async () => {
    const page = await open();
    await retype(page, RIGHT);
    await page.fill('#arguments input', 'later');
    await page.goto(page.url().replace(/(#.*)?$/, '?again'));
    await textOf(page, '#outcome').toContain('strlen("later") returns 5');
  });

  it('opens whole what release 0.1.0 stored', async () => {
    const page = await openWith(open, RELEASED_STORAGE);
    await shownSource(page).toBe(`${KEPT_STATE.code.source}# mine`);
    await textOf(page, '#outcome').toContain('strlen("post") returns 4');
    expect([await count(page, '.chip'), await page.textContent('.slider output')]).toEqual([5, '3 bytes away']);
    await pick(page, 'Exercise: Count');
    await shownSource(page).toBe(RIGHT);
    expect(await page.textContent('#lesson')).toMatch(/You have solved.*99 instructions at length 16.*One\.Another/s);
    await pick(page, 'Exercise: Sixteen');
    await shownSource(page).toBe(WRONG);
    expect([await count(page, '#solved'), await count(page, '.hints li')]).toEqual([0, 2]);
  });

  it('opens version 1 storage for ever', async () => {
    const page = await openWith(open, KEPT_STORAGE);
    await shownSource(page).toBe('kept_strlen: ret');
    expect(await page.textContent('#chips')).toContain('ABI: win64');
    expect(await page.textContent('#picker')).toContain('Earlier: rescued');
    expect(await page.textContent('#scheme')).toBe('Light');
    await press(page, 'Lessons');
    expect(await page.locator('.contents li', { hasText: 'solved' }).allTextContents()).toEqual([
      expect.stringContaining('Copying onto yourself'),
    ]);
  });
});
