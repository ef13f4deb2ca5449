import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Progress } from '../../src/commands/progress.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function inLog() {
  const lines = [];
  return { lines, progress: new Progress({ isTTY: false, write: (text) => lines.push(text) }) };
}

it('a short run adds nothing to a log', () => {
  const { lines, progress } = inLog();
  progress.show(0.5);
  progress.log('pass');
  vi.advanceTimersByTime(9000);
  progress.end();
  vi.advanceTimersByTime(60_000);
  expect(lines).toEqual([]);
});

it('a log is never silent for over ten seconds, even with no news', () => {
  const { lines, progress } = inLog();
  progress.tell('reading a\x1b.c');
  vi.advanceTimersByTime(15_000);
  progress.show(0.25);
  vi.advanceTimersByTime(7000);
  progress.log('pass');
  expect(lines).toEqual(['[10 s] 0% reading a\\x1b.c\n', '[20 s] 25% reading a\\x1b.c\n', '[22 s] pass\n']);
});

it('other output counts as a sign of life', () => {
  const { lines, progress } = inLog();
  vi.advanceTimersByTime(8000);
  progress.clear();
  vi.advanceTimersByTime(8000);
  expect(lines).toEqual([]);
});
