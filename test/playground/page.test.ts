import { expect, it } from 'vitest';
import { LONGEST_SILENCE_MS } from '../../src/playground/supervisor.ts';
import { LESSONS } from '../../src/teaching/lessons/lessons.ts';
import { describeWith } from '../support/system.ts';
import { hostedPlayground, textOf } from './support/browser.ts';
import { KEPT_LINK, linkTo } from './support/links.ts';

const REPAIRED = `.intel_syntax noprefix
my_strlen:
    pxor xmm0, xmm0
    mov ecx, edi
    and ecx, 15
    mov rax, rdi
    and rax, -16
    mov esi, -1
    shl esi, cl
1:  movdqa xmm1, [rax]
    add rax, 16
    pcmpeqb xmm1, xmm0
    pmovmskb edx, xmm1
    and edx, esi
    mov esi, -1
    jz 1b
    bsf edx, edx
    lea rax, [rax + rdx - 16]
    sub rax, rdi
    ret
`;

const press = (page, name) => page.getByRole('button', { name, exact: true }).first().click();
const count = (page, selector) => page.locator(selector).count();
const follow = (page, fragment) => page.goto(new URL(`#${fragment}`, page.url()).href);

async function retype(page, source) {
  await page.click('.cm-content');
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(source);
}

describeWith(['chromium'], 'the playground', () => {
  const open = hostedPlayground();

  it('finds the fault in the unaligned strlen, steps to it, passes the repair, and shares it', async () => {
    const page = await open();
    await page.selectOption('#picker', 'strlen/byte');
    await textOf(page, '#outcome').toContain('returns 21');
    await page.selectOption('#picker', 'pitfalls/strlen-unaligned');
    await press(page, 'Check');
    await textOf(page, '#check-status').toContain('Fails as strlen');
    expect(await page.textContent('.finding h3')).toBe('Reads past the end of the page');
    expect(await page.textContent('.line-error')).toContain('movdqu');

    await page.locator('.map').scrollIntoViewIfNeeded();
    // The bottom right of the faults is one byte in the last place of a page.
    const { x, y, width, height } = await page.locator('.map .glyph-stray').boundingBox();
    await page.mouse.click(x + width - 3, y + height - 3);
    await textOf(page, '#memory figcaption').toMatch(/1 byte at 0x\w+fff$/);
    for (const key of ['ArrowUp', 'ArrowLeft', 'ArrowLeft', 'Enter']) await page.keyboard.press(key);
    await textOf(page, '#memory figcaption').toMatch(/2 bytes at 0x\w+ffd$/);
    expect(await page.textContent('#report')).toContain('s at offset 4093, 2 bytes: read-fault');

    await press(page, 'Step through this case');
    await textOf(page, '#position').toBe('Step 0 of 4');
    for (let step = 0; step < 3; step++) await press(page, 'Step');
    expect(await count(page, '#memory .fault')).toBe(0);
    await page.keyboard.press('ArrowRight');
    expect(await page.textContent('#instruction')).toMatch(/movdqu.*tries to load 16 bytes at s$/);
    expect(await count(page, '#memory .guard .fault')).toBe(15);
    await press(page, 'Back');
    expect(await count(page, '#memory .fault')).toBe(0);

    await retype(page, REPAIRED);
    expect(await count(page, '.finding')).toBe(0);
    await textOf(page, '#outcome').toContain('This call passes: strlen("") returns 0');
    await page.keyboard.press('Control+Enter');
    await textOf(page, '#check-status').toContain('Passes as strlen');
    expect([await count(page, '.map .glyph-pass'), await count(page, '.map .glyph-stray')]).toEqual([1, 0]);

    await press(page, 'Step');
    const shown = await page.textContent('#call');
    await press(page, 'Copy link');
    await textOf(page, '#share').toBe('Copied');
    const link = await page.evaluate(() => navigator.clipboard.readText());
    await page.goto('about:blank');
    await page.goto(link);
    await textOf(page, '#call').toBe(shown);
    expect((await page.locator('.cm-line').allTextContents()).join('\n')).toBe(REPAIRED);
  });

  it('turns an over-read into a fault with the slider, plays the call, and shows vector lanes', async () => {
    const page = await open();
    expect(await count(page, '#memory .over-read')).toBe(13);
    await press(page, 'Step');
    await press(page, 'Step');
    expect((await page.locator('.mask .changed .lane').allTextContents()).join('')).toBe('0010000000000000');
    await page.fill('#gap-s', '-13');
    await textOf(page, '.slider output').toBe('13 bytes away');
    expect(await page.textContent('#outcome')).toContain('This call passes');
    await page.press('#gap-s', 'ArrowRight');
    await textOf(page, '#outcome').toContain('Reads past the end of the page');
    await press(page, 'Run');
    await textOf(page, '#position').toBe('Step 10 of 10');

    await page.selectOption('#picker', 'strlen/avx2');
    await textOf(page, '#outcome').toContain('This call passes');
    expect(await page.locator('.vectors .label').allTextContents()).toEqual(['ymm0', '', 'ymm1', '']);
  });

  it('marks an error, and lines that no case reaches, in the editor', async () => {
    const page = await open();
    await retype(page, REPAIRED.replace('bsf edx, edx', 'bsf edx, edxx,'));
    await textOf(page, '#outcome').toContain('Cannot run: line 17');
    expect(await page.textContent('.line-error')).toContain('edxx');
    await retype(page, `${REPAIRED.replace('    bsf', '    jz 2f\n    bsf')}2:  xor eax, eax\n    ret\n`);
    await press(page, 'Check');
    await textOf(page, '#check-status').toContain('Passes as strlen');
    const unreached = await page.locator('.line-unreached').allTextContents();
    expect(unreached.map((line) => line.trim())).toEqual(['jz 2f', '2:  xor eax, eax', 'ret']);
    await page.fill('#arguments input', 'hex:6');
    await textOf(page, '#outcome').toContain('s: hex needs pairs of digits');
  });

  it('plays every lesson on a phone, opens its exercise, and goes back', async () => {
    const page = await open('', { viewport: { width: 360, height: 740 } });
    for (const { name, title, exercise } of LESSONS) {
      await page.selectOption('#picker', `lessons/${name}`);
      await textOf(page, '#lesson-title').toBe(title);
      await press(page, `Open ${exercise.call.routine}`);
      await textOf(page, '#position').toMatch(/^Step 0 of/);
      expect(await page.inputValue('#arguments input')).toBe(exercise.call.arguments[0]);
      expect(await page.textContent('#lesson-text')).not.toContain('\x1b');
      expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBe(360);
    }
    await page.goBack();
    await textOf(page, '#position').not.toMatch(/^Step 0 of/);
  });

  it('opens a kept link, and shows what is in any link as text', async () => {
    const page = await open(KEPT_LINK);
    expect(await page.textContent('#routine')).toBe('strlen · x86-64 Windows · exact reads');
    expect(await page.textContent('#outcome')).toContain('strlen("post") returns 4');
    expect(await page.textContent('#position')).toMatch(/^Step 3 of/);

    const markup = '<img src=x class=injected>';
    const call = { function: 'strlen', values: [markup], placement: {} };
    await follow(page, linkTo({ code: { source: `# ${markup}\n${REPAIRED}` }, call, lesson: markup }));
    await textOf(page, '#outcome').toContain(`strlen("${markup}")`);
    await follow(page, linkTo({ code: { source: REPAIRED, as: markup } }));
    await textOf(page, '#outcome').toContain(markup);
    expect(await count(page, '.injected')).toBe(0);
    expect(await page.getAttribute('meta[http-equiv]', 'content')).toContain("default-src 'none'");

    await follow(page, linkTo({ code: { source: ' '.repeat(1 << 20) } }));
    await textOf(page, '#notice').toContain('cannot be opened: it holds more than 65,536 bytes');
    await textOf(page, '#outcome').toContain('This call passes');
  });

  it('switches between dark and light', async () => {
    const page = await open('', { colorScheme: 'dark' });
    const red = () =>
      page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.documentElement).backgroundColor)));
    expect(await red()).toBeLessThan(50);
    await press(page, 'Light');
    expect(await red()).toBeGreaterThan(200);
  });

  it('restarts a worker that hangs', async () => {
    const page = await open();
    await page.clock.install();
    const call = { function: 'strlen', values: ['fill:16000000'], placement: {} };
    await follow(page, linkTo({ code: { source: 'strlen: jmp strlen\n' }, call }));
    await textOf(page, '.cm-content').toContain('jmp strlen');
    await page.clock.fastForward(LONGEST_SILENCE_MS);
    await textOf(page, '#outcome').toContain('was restarted');
    await page.selectOption('#picker', 'x86/memcpy/byte');
    await textOf(page, '#outcome').toContain('This call passes');
  });
});
