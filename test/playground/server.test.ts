import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { request, type Server } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { servePage } from '../../src/commands/playground.ts';
import { CLI } from '../support/command.ts';
import { scratchFolder } from '../support/system.ts';

const scratch = scratchFolder();
const folder = join(scratch, 'page');
let server: Server;

beforeAll(async () => {
  mkdirSync(join(folder, 'assets'), { recursive: true });
  writeFileSync(join(folder, 'index.html'), 'the page');
  writeFileSync(join(folder, 'assets', 'a.js'), 'a script');
  writeFileSync(join(scratch, 'private.txt'), 'not for the page');
  ({ server } = await servePage(folder, 0));
});
afterAll(() => server.close());

/** Sends the path as it is, which fetch would tidy. */
async function ask(path, method = 'GET') {
  const { address: host, port } = server.address();
  const [response] = await once(request({ host, port, path, method, agent: false }).end(), 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

function start(port) {
  const child = spawn(process.execPath, [CLI, 'playground', '--port', `${port}`]);
  onTestFinished(() => child.kill());
  return child;
}

it('listens on the loopback address alone', () => {
  expect(server.address().address).toBe('127.0.0.1');
});

it("serves the page's files with their types and the policy", async () => {
  expect(await ask('/?from=class')).toMatchObject({ status: 200, body: 'the page' });
  const { headers, body } = await ask('/assets/a.js');
  expect([headers['content-type'], body]).toEqual(['text/javascript; charset=utf-8', 'a script']);
  expect(headers['content-security-policy']).toContain("default-src 'none'");
});

it.each(['/../private.txt', '/assets/%2e%2e/%2e%2e/private.txt', '/assets', '/%'])(
  'has nothing at %s',
  async (path) => {
    expect(await ask(path)).toMatchObject({ status: 404, body: 'Not found.\n' });
  },
);

it('takes no uploads', async () => {
  expect((await ask('/', 'PUT')).status).toBe(405);
});

it('says so if the page has not been built', async () => {
  await expect(servePage(join(scratch, 'missing'), 0)).rejects.toThrow('has not been built');
});

it('prints the address at which the built page is served', async () => {
  const url = `${(await once(start(0).stdout, 'data'))[0]}`;
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\n$/);
  expect(await (await fetch(url)).text()).toContain('<title>fencepost playground</title>');
  const licences = await (await fetch(new URL('licences.txt', url))).text();
  for (const name of ['@alexaltea/keystone-js', 'iced-x86', '@codemirror/view'])
    expect(licences).toContain(`\n${name} `);
});

it('names a port that is taken, and exits 2', async () => {
  const { port } = server.address();
  const child = start(port);
  const [output, errors, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  expect([status, output]).toEqual([2, '']);
  expect(errors).toContain(`port ${port} is in use`);
});
