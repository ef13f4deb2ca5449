import { expect, it } from 'vitest';
import { LESSONS } from '../../src/lessons/lessons.ts';
import { describeWith } from '../support/system.ts';
import { count, hostedPlayground, press, textOf } from './support/browser.ts';

/** The text of whatever in the lesson is wider than its box. */
const overflowing = (page) =>
  page.evaluate(() =>
    [...document.querySelectorAll('html, #lesson, #lesson *')]
      .filter((node) => node.clientWidth > 0 && node.scrollWidth > node.clientWidth + 1 && !node.matches('.byte'))
      .map((node) => node.textContent.slice(0, 60)),
  );

const lowButtons = (page) =>
  page.evaluate(() =>
    [...document.querySelectorAll('button, select')]
      .filter(({ offsetHeight }) => offsetHeight > 0 && offsetHeight < 44)
      .map((node) => node.textContent),
  );

const smallestLabel = (page) =>
  page.$$eval('#lesson .label', (labels) =>
    Math.min(16, ...labels.map((each) => Number.parseFloat(getComputedStyle(each).fontSize))),
  );

/** As WCAG 2 defines it. */
function contrastOf(colours) {
  const linear = (value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
  const luminances = colours.map((colour) => {
    const [red, green, blue] = colour.match(/\d+/g).map((value) => linear(value / 255));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(...luminances) / Math.min(...luminances);
}

const examplesIn = ({ parts }) =>
  parts.reduce(
    (sum, { kind, call, rows, routines, lengths }) =>
      sum + (call ? 1 : kind === 'calls' ? rows.length : kind === 'compare' ? routines.length * lengths.length : 0),
    0,
  );

describeWith(['chromium'], 'the playground', () => {
  const open = hostedPlayground();

  it('fits every lesson on a phone, with a way into the stepper for each example, and then its exercise', async () => {
    const page = await open('', { viewport: { width: 390, height: 844 } });
    expect((await page.locator('.contents button').first().boundingBox()).y).toBeLessThan(422);
    for (const lesson of LESSONS) {
      await press(page, 'Lessons');
      await page.locator('.contents button', { hasText: lesson.title }).click();
      await page.waitForSelector('.exercise');
      expect([lesson.name, await overflowing(page), await lowButtons(page)]).toEqual([lesson.name, [], []]);
      expect(await smallestLabel(page), lesson.name).toBeGreaterThan(11);
      const openers = '#lesson-text > :not(.exercise) button';
      expect(await count(page, openers), lesson.name).toBe(examplesIn(lesson));
      await page.locator(openers).nth(-2).click();
      await textOf(page, '#outcome').toMatch(/^[✓✗]/);
      await press(page, 'Open the exercise');
      await textOf(page, '.cm-content').toContain(`my_${lesson.exercise.function}:`);
      await textOf(page, '#outcome').toMatch(/^[✓✗]/);
    }
  });

  it('gives a lesson the height of a small window, keeps the mask in it, and makes filler legible', async () => {
    const page = await open('', { viewport: { width: 1280, height: 720 } });
    for (const scheme of ['Dark', 'Light']) {
      await press(page, scheme);
      const colours = await page
        .locator('#memory .outside:not(.over-read)')
        .first()
        .evaluate((node) => [getComputedStyle(node).color, getComputedStyle(node).backgroundColor]);
      expect(contrastOf(colours)).toBeGreaterThan(4.5);
    }
    await page.selectOption('#picker', 'lessons/mismatch');
    await press(page, 'Step through this call');
    await textOf(page, '#instruction').toContain('movdqu xmm0');
    for (let step = 0; step < 3; step++) await press(page, 'Step');
    const [lesson, mask] = await Promise.all(['#lesson', '.mask'].map((each) => page.locator(each).boundingBox()));
    expect(lesson.height).toBeGreaterThan(600);
    expect(mask.y + mask.height).toBeLessThanOrEqual(720);
    expect(await overflowing(page)).toEqual([]);
  });

  it('keeps the registers in a small window, over the buffers and their badges', async () => {
    const page = await open('', { viewport: { width: 1280, height: 720 } });
    await page.selectOption('#picker', 'memcmp/sse2');
    await textOf(page, '#outcome').toContain('memcmp(');
    for (const input of await page.locator('#arguments .buffer input').all()) await input.fill('fill:300');
    await page.locator('#arguments .scalar input').fill('300');
    await press(page, 'Fill with letters');
    await textOf(page, '#memory .inside').toBe('a');
    const [registers, memory] = await Promise.all(
      ['#registers', '#memory'].map((each) => page.locator(each).boundingBox()),
    );
    expect(memory.y + memory.height).toBeGreaterThan(720);
    expect(registers.y + registers.height).toBeLessThanOrEqual(720);
    const layerOf = (selector, part) =>
      page.$eval(selector, (node, each) => Number(getComputedStyle(node, each).zIndex), part);
    expect(await layerOf('#mask')).toBeGreaterThan(await layerOf('[data-starts]', '::before'));
  });
});
