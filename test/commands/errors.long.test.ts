import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fencepost } from '../support/command.ts';
import { intel, STRLEN } from '../support/subjects.ts';
import { scratchFolder } from '../support/system.ts';

const cwd = scratchFolder();
const FILES = {
  'typo-strlen.s': intel('nop; mvo rax, 1'),
  'calls-strlen.s': intel('call helper; ret'),
  'strlen.txt': intel(`${STRLEN}; ret`),
  'empty.mjs': '',
  'broken.mjs': 'export default {',
  'throws.mjs':
    "export default { name: 'f', parameters: [{ name: 's', type: 'string' }], returns: 'size', reference: (s) => s.at(-1) }",
};
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);

it.each([
  ['check typo-strlen.s', /^typo-strlen.s:6: .*mvo.*did you mean mov\?\n +mvo rax, 1\n$/],
  ['check strlen/ssse2', /did you mean strlen\/sse2\?/],
  ['check missing.s', /^missing.s: there is no such file/],
  ['check calls-strlen.s --depth quick', /^calls-strlen.s:5: helper is not defined/],
  ['run calls-strlen.s a', /^calls-strlen.s:5: helper is not defined/],
  ['check --dept quick', /Did you mean --depth\?/],
  ['check --reads exakt', /did you mean exact\?/],
  ['check --shard 3/2', /I from 1 to N/],
  ['check --jobs 0', /from 1 to 256/],
  ['check strlen.txt --junit strlen.txt', /would overwrite this file/],
  ['check strlen --watch', /needs a file/],
  ['check strlen.txt --contract empty.mjs', /^empty.mjs: it exports no contract/],
  ['check strlen.txt --contract broken.mjs', /^broken.mjs: cannot load it/],
  ['check strlen.txt --contract throws.mjs', /its reference reads s\[-1\]/],
  ['chek', /Did you mean check\?/],
  ['run strlen hello', /choose one: strlen\/avx2/],
  ['run strlen/byte', /strlen\(s\) takes 1 argument, not 0/],
  ['run memcpy/byte _ abc 9', /s has only 3 bytes/],
  ['run memcpy/byte at:s+1 abc 3', /d may not overlap/],
  ['run memset/byte _ 0 99999999999', /n is over the limit/],
  ['run strlen/byte @missing', /^missing: there is no such file/],
  ['run strlen/byte sample:helo', /did you mean hello\?/],
  ['run strlen/byte a --guard t=end', /has no buffer t/],
  ['run strlen/byte a --guard end --align 1', /both place the same buffer/],
  ['run strlen/byte a --at 0x10000000', /taken by the program/],
  ['run wcslen/unit a --align 1', /aligned to 4 bytes/],
])('%s exits 2 with a clear message', (command, message) => {
  const { status, stderr } = fencepost(command.split(' '), { cwd });
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at .*:\d+/m);
  expect(status).toBe(2);
  expect(readFileSync(join(cwd, 'strlen.txt'), 'utf8')).toBe(FILES['strlen.txt']);
});
