import { describe, expect, it } from 'vitest';
import { fencepost } from '../../support/command.ts';
import { BAD_STRLEN, projectMaker, routine } from '../find/support.ts';

describe('a name that is both a path and in the catalogue', () => {
  const cwd = projectMaker()({ 'strlen/byte': '', 'strlen/a.asm': routine('my_strlen', BAD_STRLEN) });
  const inFolder = (line) => fencepost(line.split(' '), { cwd });

  it.each(['check strlen', 'prove strlen', 'run strlen/byte hi'])('is refused by %s', (line) => {
    expect(inFolder(line)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/write \.\/(strlen\S*) or catalogue:\1 /),
    });
  });

  it('has a spelling for each meaning', () => {
    expect(inFolder('check ./strlen --depth quick').status).toBe(1);
    expect(inFolder('check catalogue:strlen/byte --depth quick').stdout).toMatch(/^✓ strlen\/byte \(/);
  });

  it('does not trouble a command that can only mean the function', () => {
    expect(inFolder('compare strlen --lengths 1').status).toBe(0);
  });
});
