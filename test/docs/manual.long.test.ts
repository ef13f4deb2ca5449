import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CONTRACTS } from '../../src/contracts/known.ts';
import { CLI, fencepost, ROOT } from '../support/command.ts';
import { describeWith, scratchFolder } from '../support/system.ts';
import { BLOCKS, FILES, PAGES } from './examples.ts';

/** Like the repository's root, with the manual's own files beside it and fencepost installed. */
const cwd = scratchFolder();
mkdirSync(join(cwd, 'node_modules/.bin'), { recursive: true });
for (const [target, link] of [
  [ROOT, 'node_modules/fencepost'],
  [CLI, 'node_modules/.bin/fencepost'],
  [`${ROOT}asm`, 'asm'],
  [`${ROOT}fixtures`, 'fixtures'],
]) {
  symlinkSync(target, join(cwd, link));
}
for (const { file, text } of FILES) writeFileSync(join(cwd, file), text);

function shell(command: string) {
  const env = { ...process.env, NO_COLOR: '1', PATH: `${cwd}/node_modules/.bin:${process.env.PATH}` };
  return spawnSync('bash', ['-c', `exec 2>&1; ${command}`], { cwd, env, encoding: 'utf8' });
}

/** An ellipsis alone on a line stands for any lines, and within one for any text. */
function patternOf(shown: string) {
  const lines = shown.trimEnd().split('\n');
  const plain = (line: string) => line.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll('…', '.*');
  return new RegExp(
    `^${shown.trim() ? lines.map((line) => (line === '…' ? '(.*\\n)*' : `${plain(line)}\\n`)).join('') : ''}$`,
  );
}

const transcripts = BLOCKS.filter(({ language }) => language === 'console').map(({ page, text }) => ({
  page,
  steps: text
    .split(/^\$ /m)
    .slice(1)
    .map((step) => ({ command: step.split('\n')[0], shown: step.slice(step.indexOf('\n') + 1) })),
}));
const needsSystem = ({ steps }) => steps.some(({ command }) => /gcc|libc\.a|--against/.test(command));

/** A slow machine adds these lines. */
const PROGRESS = /^\[\d+ s\] .*\n/gm;

function runEach(chosen) {
  it.each(chosen.map((each) => [each.page, each.steps[0].command, each.steps]))('%s: %s', (_page, _first, steps) => {
    for (const { command, shown } of steps)
      expect(shell(command).stdout.replace(PROGRESS, '')).toMatch(patternOf(shown));
  });
}

describe('an example prints what the manual shows', () => runEach(transcripts.filter((each) => !needsSystem(each))));
describeWith(['gcc', 'gcc-multilib', 'libc6-dev'], 'so does one that needs a C library', () =>
  runEach(transcripts.filter(needsSystem)),
);

it("every other block is a file that an example uses, or one of the project's own commands", () => {
  const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'));
  const isOwn = (command: string) =>
    /^(npm (install|test)|npx fencepost check strlen\/sse2)$/.test(command) ||
    /^npm run ([\w:]+)/.exec(command)?.[1] in scripts;
  const isUsed = (file: string) =>
    file.endsWith('.test.js') || BLOCKS.some((block) => block.file !== file && block.text.includes(file));
  const others = BLOCKS.filter(({ language, text, file }) =>
    file
      ? !isUsed(file)
      : language === 'sh'
        ? !text
            .trim()
            .split(/\n| && /)
            .map((line) => line.replace(/ *#.*/, ''))
            .every(isOwn)
        : !['console', 'text'].includes(language),
  );
  expect(others).toEqual([]);
});

const anchorsOf = (page: string) =>
  [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it.each(PAGES)('the links in %s lead somewhere', (page) => {
  const links = [...readFileSync(page, 'utf8').matchAll(/]\((?!https?:)([^)#]*)#?([^)]*)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const file = path ? join(dirname(page), path) : page;
    return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

it('the page on functions has a row for every contract', () => {
  const page = readFileSync('docs/reference/functions.md', 'utf8');
  expect([...CONTRACTS.keys()].filter((name) => !page.includes(`\n| \`${name}(`))).toEqual([]);
});

it.each(['run', 'check', 'prove', 'compare', 'trace', 'demo'])('the manual explains every option of %s', (command) => {
  const manual = PAGES.map((page) => readFileSync(page, 'utf8')).join('\n');
  const options = fencepost([command, '--help']).stdout.match(/(?<=^ {2})--[\w-]+/gm);
  expect(options.filter((option) => !manual.includes(`\`${option}`))).toEqual([]);
});
