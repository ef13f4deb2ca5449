import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { isPackage } from '../../scripts/is-package.ts';
import { fencepost } from '../support/command.ts';

it("the bundle takes in the project's files, wherever they lie, and leaves packages out", () => {
  const files = ['./a.ts', '../a.ts', '/home/me/a.ts', 'C:\\me\\a.ts', 'c:/me/a.ts', '\\\\server\\share\\a.ts'];
  const packages = ['iced-x86', '@alexaltea/keystone-js', 'node:fs'];
  expect([...files, ...packages].filter(isPackage)).toEqual(packages);
});

it('the stated versions of Node are those that the bundler needs', () => {
  const [own, bundler] = ['.', 'node_modules/rolldown'].map(
    (folder) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8')).engines.node,
  );
  expect(own).toBe(bundler);
});

it.each([
  ['1', true],
  ['true', true],
  ['0', false],
  ['false', false],
])('FORCE_COLOR=%s gives colour: %s', (FORCE_COLOR, isColoured) => {
  expect(fencepost(['list'], { env: { FORCE_COLOR } }).stdout.includes('\x1b[')).toBe(isColoured);
});
