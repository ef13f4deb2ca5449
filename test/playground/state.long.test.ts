import { expect, it } from 'vitest';
import { describeWith } from '../support/system.ts';
import { count, follow, hostedPlayground, press, retype, textOf } from './support/browser.ts';
import { linkTo } from './support/links.ts';
import { RIGHT, strlenNamed, WRONG } from './support/sources.ts';

const argument = (page, name) => page.locator('#arguments').getByLabel(name, { exact: true });

describeWith(['chromium'], 'what the playground shows is in step with what it holds', () => {
  const open = hostedPlayground();

  it('lets overlapping buffers share a slider, and hints at quotes', async () => {
    const page = await open();
    await page.selectOption('#picker', 'memmove/byte');
    await textOf(page, '#outcome').toContain('memmove(');
    await page.fill('#gap-s', '0');
    await argument(page, 'd').fill('at:s+2');
    await textOf(page, '#outcome').toContain('This call passes: memmove(s+2');
    await page.fill('#gap-s', '-1');
    await textOf(page, '.slider:not([hidden]) output').toBe('1 byte away');
    await page.fill('#gap-s', '0');
    await textOf(page, '.slider:not([hidden]) output').toBe('touching');
    expect(await count(page, '#memory .lanes:has(.written:last-child) + .guard')).toBe(1);

    await argument(page, 's').fill('"a text that is long enough"');
    await press(page, 'Remove them');
    await textOf(page, '#call-hints').toBe('');
    expect(await argument(page, 's').inputValue()).toBe('a text that is long enough');
  });

  it("shows each setting in force, and drops an example's along with its code", async () => {
    const page = await open();
    await page.selectOption('#picker', 'x86/strlen/byte');
    await textOf(page, '#chips').toBe('ABI: cdecl ✕');
    await retype(page, RIGHT);
    await textOf(page, '#outcome').toContain('This call passes');
    await press(page, 'Restore them');
    await textOf(page, '#outcome').toContain('Cannot run');
    expect(await page.textContent('#outcome')).not.toContain('--');
    await press(page, 'ABI: cdecl ✕');
    await textOf(page, '#outcome').toContain('This call passes');

    await follow(page, linkTo({ code: { source: strlenNamed('length'), as: 'memchr', symbol: 'length' } }));
    await textOf(page, '#routine').toContain('memchr');
    await retype(page, RIGHT);
    await textOf(page, '#outcome').toContain('This call passes: strlen');
    await follow(page, linkTo({ code: { source: strlenNamed('new_strlen'), symbol: 'old_strlen', reads: 'exact' } }));
    await textOf(page, '#chips').toBe('Reads: exact ✕');
  });

  it('takes a private convention and stdcall, and keeps them in a link', async () => {
    const page = await open();
    await retype(page, RIGHT.replaceAll('rdi', 'rsi').replaceAll('rax', 'rcx'));
    await page.click('#code summary');
    await page.fill('#setting-result', 'rcx');
    await page.fill('#setting-arguments', 'rsj');
    await textOf(page, '#outcome').toContain('the Arguments setting');
    await page.fill('#setting-arguments', 'rsi');
    await textOf(page, '#outcome').toContain('returns 18');
    expect(await page.textContent('.register')).toMatch(/^rsi.*= s$/);
    await press(page, 'Copy link');
    await textOf(page, '#share').toBe('Copied');
    const other = await open(new URL(page.url()).hash.slice(1));
    expect(await other.textContent('#outcome')).toContain('returns 18');

    const popping = RIGHT.replace('    mov', '    mov edx, [esp + 4]\n    mov')
      .replace('rdi', 'edx')
      .replaceAll('rax', 'eax');
    await retype(page, popping.replace('ret', 'ret 4'));
    await page.selectOption('#setting-abi', 'stdcall');
    await textOf(page, '#routine').toContain('stdcall');
    await textOf(page, '#outcome').toContain('This call passes');
  });

  it("lists a source's routines, and checks them all whichever is chosen", async () => {
    const source = `${strlenNamed('good_strlen')}${strlenNamed('bad_strlen', 0)}.globl swap\nswap: ret\n`;
    const page = await open(linkTo({ code: { source, symbol: 'good_strlen' } }));
    expect(await page.locator('#setting-symbol option').allTextContents()).toEqual([
      'good_strlen',
      'bad_strlen',
      'swap',
    ]);
    await page.press('#setting-symbol', 'Control+Enter');
    await textOf(page, '#check-status').toContain('✗ 1 of 3 routines fails · 1 routine not checked');
    await press(page, 'Step through this case');
    await textOf(page, '#outcome').toContain('✗');
    expect([await page.inputValue('#setting-symbol'), await count(page, '.routine-report')]).toEqual(['bad_strlen', 2]);
    await page.selectOption('#setting-symbol', 'swap');
    await textOf(page, '#outcome').toContain('the Function setting');
    expect(await count(page, '.routine-report')).toBe(2);
  });

  it.each(['', '.globl bad_strlne'])('checks a routine that has %j in place of its global', async (line) => {
    const bad = strlenNamed('bad_strlen', 0).replace('.globl bad_strlen', line);
    const page = await open(linkTo({ code: { source: `${strlenNamed('a_strlen')}${strlenNamed('b_strlen')}${bad}` } }));
    await press(page, 'Check');
    await textOf(page, '#check-status').toContain('✗ 1 of 3 routines fails');
  });

  it('shows no green while a routine is unchecked, and does not count a helper as one', async () => {
    const calling = `.globl my_strlen\nmy_strlen: call strlen_scan\nret\n${strlenNamed('strlen_scan').replace(/.globl.*/, '')}`;
    const page = await open(linkTo({ code: { source: calling } }));
    await press(page, 'Check');
    await textOf(page, '#check-status').toMatch(/^✓ Passes as strlen · [\d,]+ cases/);
    await retype(page, `${RIGHT}lenght: ret\n`);
    await press(page, 'Check');
    await textOf(page, '#check-status').toContain('? 1 of 2 routines passes · 1 routine not checked');
    expect(await count(page, '#check-status .pass')).toBe(0);
  });

  it("keeps one routine's Function when a finding of another is loaded, and opens each report at its top", async () => {
    const source = `${strlenNamed('count')}${strlenNamed('bad_strlen', 0)}`;
    const page = await open(linkTo({ code: { source, symbol: 'count', as: 'strlen' } }));
    await press(page, 'Check');
    await press(page, 'Step through this case');
    await textOf(page, '#outcome').toContain('✗');
    await page.locator('#report').evaluate((node) => node.scrollTo(0, 200));
    await press(page, 'Check');
    await textOf(page, '#check-status').toMatch(/^✗ 1 of 2 routines fails · [\d,]+ cases/);
    expect(await page.locator('#report').evaluate((node) => node.scrollTop)).toBe(0);
    await page.selectOption('#setting-symbol', 'count');
    await textOf(page, '#outcome').toContain('This call passes');
  });

  it('gives advice that can be followed in the page', async () => {
    const page = await open(
      linkTo({ code: { source: 'extern ft_strlen\nglobal my_strlen\nmy_strlen: jmp ft_strlen\n' } }),
    );
    expect(await page.textContent('#outcome')).toContain('ft_strlen is not defined; paste its code into the editor');
    await retype(page, 'my_strlen: mov rax, 0x2737341263c57e1b\nmov al, [rax]\nret\n');
    await press(page, 'Check');
    await textOf(page, '.finding').toContain('at 0x2737341263c57e1b');
    expect(await page.textContent('main')).not.toMatch(/7e00|in place of run/);
  });

  it('takes a verdict down at once, and does not wait for a run that no longer matters', async () => {
    const page = await open(linkTo({ code: { source: `${RIGHT}slow: jmp slow\n` } }));
    await retype(page, 'my_strlen: jmp my_strlen\n');
    expect(await page.textContent('#outcome')).not.toContain('passes');
    await argument(page, 's').fill('fill:16000000');
    await retype(page, `${'\n'.repeat(80)}my_strlen: mov rax,\n`);
    await textOf(page, '#outcome').toContain('Cannot run: line 81');

    await page.keyboard.press('ControlOrMeta+Home');
    await expect.poll(() => page.locator('.cm-scroller').evaluate((node) => node.scrollTop)).toBeLessThan(20);
    await press(page, 'Check');
    await textOf(page, '#check-status').toContain('Not checked: line 81');
    await expect.poll(() => page.locator('.cm-scroller').evaluate((node) => node.scrollTop)).toBeGreaterThan(500);

    await retype(page, WRONG);
    await page.dblclick('#check');
    await textOf(page, '#check-status').toContain('Fails as strlen');
    await page.evaluate(() => ['check', 'stop'].map((id) => document.getElementById(id).click()));
    expect(await page.textContent('#check-status')).toContain('Stopped');
  });
});
