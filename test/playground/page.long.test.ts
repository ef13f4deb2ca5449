import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { LONGEST_SILENCE_MS } from '../../src/playground/supervisor.ts';
import { describeWith } from '../support/system.ts';
import { count, follow, hostedPlayground, PATIENCE_MS, press, retype, sourceIn, textOf } from './support/browser.ts';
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
    expect(await sourceIn(page)).toBe(REPAIRED);
  });

  it('fails a length that is cut to 32 bits, and does not offer to step through that call', async () => {
    const source = readFileSync('asm/x86-64/strlen/sse2.s', 'utf8').replace(/^ +ret\b/gm, 'mov eax, eax\nret');
    const page = await open(linkTo({ code: { source } }));
    await press(page, 'Check');
    await page.waitForSelector('.finding', { timeout: 2 * PATIENCE_MS });
    expect(await page.textContent('.finding')).toMatch(/too long to step through.*low 32 bits/);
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

  it('draws words and vectors as bytes, undefined flags as unknown, and the code that a call goes into', async () => {
    const page = await open();
    const lanes = async (rows) => (await page.locator(`${rows} .lane`).allTextContents()).join(' ');
    const left = async (selector) => (await page.locator(selector).first().boundingBox()).x;
    expect(await lanes('.vectors .changed')).toMatch(/^e ! 00 ee/);
    await press(page, 'Start');
    expect(await page.textContent('.flags')).toBe('flagsCF ?PF ?ZF ?SF ?DF 0OF ?');

    const word = 'strlen: mov rdx, [rdi]\nmov eax, -1\nnot rdx\nbsf rdx, rdx\nret\n';
    const call = { function: 'strlen', values: ['café'], placement: { align: ['8'] } };
    await follow(page, linkTo({ code: { source: word }, call, step: 2 }));
    await textOf(page, '#position').toBe('Step 2 of 5');
    expect(await lanes('.words')).toBe('c a f c3 a9 00 ee ee');
    expect(await left('.words .lane')).toBeCloseTo(await left('#memory .inside'), 0);
    expect(await page.textContent('.register.changed b')).toBe('eax = -1');
    await press(page, 'Step');
    expect(await lanes('.words')).toBe('9c 9e 99 3c 56 ff 11 11');
    await press(page, 'Step');
    expect(await page.textContent('.flags')).toBe('flagsCF ?PF ?ZF 0SF ?DF 0OF ?');

    await page.selectOption('#picker', 'lessons/all-zero');
    await press(page, 'Step through this call');
    await textOf(page, '#context .current').toContain('movdqu');
    expect(await page.textContent('.line-current')).toContain('call');
  });

  it('marks an error, and lines that no case reaches, in the editor', async () => {
    const page = await open();
    await retype(page, REPAIRED.replace('bsf edx, edx', 'bsf edx, edxx,'));
    await textOf(page, '#outcome').toContain('Cannot run: line 17');
    expect(await page.textContent('.line-error')).toContain('edxx');
    // Mending the marked line must leave the next one alone.
    await page.click('.line-error', { position: { x: 40, y: 5 } });
    await page.waitForSelector('.line-error[data-note]');
    for (const key of ['End', ',', 'Backspace', 'Backspace', 'Backspace']) await page.keyboard.press(key);
    expect(await sourceIn(page)).toBe(REPAIRED);
    await retype(page, `${REPAIRED.replace('    bsf', '    jz 2f\n    bsf')}2:  xor eax, eax\n    ret\n`);
    await press(page, 'Check');
    await textOf(page, '#check-status').toContain('Passes as strlen');
    const unreached = await page.locator('.line-unreached').allTextContents();
    expect(unreached.map((line) => line.trim())).toEqual(['jz 2f', '2:  xor eax, eax', 'ret']);
    await page.fill('#arguments input', 'hex:6');
    await textOf(page, '#outcome').toContain('s: hex needs pairs of digits');
  });

  it('opens a kept link, and shows what is in any link as text', async () => {
    const page = await open(KEPT_LINK);
    expect(await page.textContent('#routine')).toBe('strlen · x86-64 Windows');
    expect(await page.textContent('#chips')).toBe(
      'Function: strlen ✕ABI: win64 ✕Syntax: att ✕Routine: length ✕Reads: exact ✕',
    );
    expect(await page.textContent('#outcome')).toContain('strlen("post") returns 4');
    expect(await page.textContent('#position')).toMatch(/^Step 3 of/);

    const markup = '<img src=x class=injected>';
    const call = { function: 'strlen', values: [markup], placement: {} };
    await follow(page, linkTo({ code: { source: `# ${markup}\n${REPAIRED}` }, call, lesson: markup }));
    await textOf(page, '#outcome').toContain(`strlen("${markup}")`);
    const code = { source: REPAIRED, as: 'strlen' };
    const exercise = { id: markup, title: markup, task: markup, hints: [markup], goal: { mayCall: [markup] }, code };
    await follow(page, linkTo({ code, exercise }, 2));
    await press(page, 'Show a hint');
    expect((await page.textContent('#lesson')).split(markup)).toHaveLength(5);
    expect(await count(page, '.injected')).toBe(0);
    await follow(page, linkTo({ code: { source: REPAIRED, as: markup } }));
    await textOf(page, '#outcome').toContain(markup);
    expect(await count(page, '.injected')).toBe(0);
    expect(await page.getAttribute('meta[http-equiv]', 'content')).toContain("default-src 'none'");

    await follow(page, linkTo({ code: { source: ' '.repeat(1 << 20) } }));
    await textOf(page, '#notice').toContain('cannot be opened: it holds more than 65,536 bytes');
    await textOf(page, '#outcome').toContain('This call passes');
  });

  it('switches between dark and light, and remembers which', async () => {
    const page = await open('', { colorScheme: 'dark' });
    const red = () =>
      page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.documentElement).backgroundColor)));
    expect(await red()).toBeLessThan(50);
    await press(page, 'Light');
    expect(await red()).toBeGreaterThan(200);
    await page.reload();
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
