/** The page cannot run these commands, so a lesson quotes them. Here they are run. */
import { expect, it } from 'vitest';
import { LESSONS } from '../../src/lessons/lessons.ts';
import { fencepost } from '../support/command.ts';
import { scratchFolder } from '../support/system.ts';

const cwd = scratchFolder();
const transcripts = LESSONS.flatMap(({ name, parts }) =>
  parts.filter(({ kind }) => kind === 'transcript').map((part) => ({ name, ...part })),
);

/** An ellipsis alone on a line stands for any lines, and within one for any text. */
const patternOf = (lines) =>
  lines
    .map((line) =>
      line === '…' ? '(.*\\n)*' : `${line.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll('…', '.*')}\\n`,
    )
    .join('');

it.each(transcripts)('$name quotes what $command prints', ({ name, command, lines }) => {
  fencepost(['demo', name, '--start'], { cwd });
  const { stdout } = fencepost(command, { cwd });
  expect(stdout).toMatch(new RegExp(`^${patternOf(lines)}$`));
  if (command[0] === 'check' && name === 'proof')
    expect(stdout).toMatch(/\n {2}\d{3},\d{3} cases, of up to \d+,\d{3},\d{3} bytes/);
});

it.each([
  ['the starting code, up to length 7', 'asm/exercises/proof.s', '0-7'],
  ['the solution, beyond that', 'test/lessons/solutions/proof.s', '0-17'],
])("the proof lesson's memcmp is proved: %s", (_, file, lengths) => {
  expect(fencepost(['prove', file, '--lengths', lengths, '--json']).json().verdict).toBe('proved');
});
