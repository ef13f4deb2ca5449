import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { FILES } from '../docs/examples.ts';
import { ROOT } from '../support/command.ts';
import { describeWith, scratchFolder } from '../support/system.ts';

const folder = scratchFolder();
/** What npm tells a script about this project must not reach the one that is installed. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|VITEST|NODE_ENV)/.test(name),
  ),
);

function inside(cwd: string, command: string, ...words: string[]) {
  const { status, stdout, stderr } = spawnSync(command, words, {
    cwd,
    env: { ...env, NO_COLOR: '1' },
    encoding: 'utf8',
  });
  expect(status, `${command} ${words.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

const CONSUMER = `
import { assemble, check, defineContract, run, type Verdict } from 'fencepost';
const contract = defineContract({
  name: 'first',
  parameters: [{ name: 's', type: 'string' }, { name: 'c', type: 'char' }],
  returns: 'byte',
  // @ts-expect-error: a char is a number
  reference: (s, c) => c.length ?? s.at(0),
});
const routine = await assemble('movzx eax, byte [rdi]\\nret', { contract });
const verdict: Verdict = (await check(routine, { depth: 'quick' })).verdict;
console.log(verdict, (await run('strlen/sse2', ['hello'])).result);
`;

function expectToWork(name: string, source: string) {
  const project = join(folder, name);
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "type": "module", "private": true }');
  inside(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
  // Two jobs, so that the worker's file must be there too.
  const check = ['check', 'strlen', '--depth', 'quick', '--jobs', '2'];
  expect(inside(project, 'npx', '--no', 'fencepost', ...check)).toContain('14 passed');
  expect(existsSync(join(project, 'node_modules/fencepost/dist/playground/index.html'))).toBe(true);
  writeFileSync(join(project, 'main.ts'), CONSUMER);
  inside(
    project,
    join(ROOT, 'node_modules/.bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    'main.ts',
  );
  expect(inside(project, process.execPath, 'main.js')).toBe('pass 5\n');
  return project;
}

/** The project's files as they are now, committed or not. */
function copyOfProject(name: string) {
  const copy = join(folder, name);
  const files = inside(ROOT, 'git', 'ls-files', '--cached', '--others', '--exclude-standard').trim().split('\n');
  for (const file of files.filter((each) => existsSync(join(ROOT, each)))) cpSync(join(ROOT, file), join(copy, file));
  return copy;
}

describeWith(['git'], 'in an empty folder', () => {
  it("the packed tarball installs, checks strlen, imports with types, and runs the manual's vitest example", () => {
    // Packing builds afresh, so it gets a copy of its own: other tests are using dist.
    const copy = copyOfProject('packed');
    symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
    const [{ filename }] = JSON.parse(inside(copy, 'npm', 'pack', '--json'));
    const project = expectToWork('from-tarball', join(copy, filename));
    symlinkSync(join(ROOT, 'node_modules/vitest'), join(project, 'node_modules/vitest'));
    for (const { file, text } of FILES) writeFileSync(join(project, file), text);
    expect(inside(project, join(ROOT, 'node_modules/.bin/vitest'), 'run')).toMatch(/Tests +1 passed/);
  });

  it('a git URL installs, checks strlen, and imports with types', () => {
    const copy = copyOfProject('repository');
    inside(copy, 'git', 'init', '--quiet');
    inside(copy, 'git', 'add', '.');
    inside(
      copy,
      'git',
      '-c',
      'user.name=test',
      '-c',
      'user.email=test@example.com',
      'commit',
      '--quiet',
      '--message',
      'test',
    );
    expectToWork('from-git', `git+file://${copy}`);
  });
});
