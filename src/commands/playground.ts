import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, sep } from 'node:path';
import { InputError } from '../errors.ts';
import { PACKAGE_ROOT } from '../package-root.ts';
import { POLICY } from '../playground/policy.ts';
import { EXIT, print } from './terminal.ts';

const HOST = '127.0.0.1';
const TEXT = 'text/plain; charset=utf-8';
const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};
const HEADERS = { 'content-security-policy': POLICY, 'x-content-type-options': 'nosniff', 'cache-control': 'no-cache' };

type Files = Map<string, { type: string; body: Buffer }>;

/** Read once, so that no request ever names a path on the disk. */
function readPage(folder: string): Files {
  if (!existsSync(join(folder, 'index.html'))) {
    throw new InputError('the playground has not been built; run npm run build');
  }
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return new Map(
    names
      .filter((name) => statSync(join(folder, name)).isFile())
      .map((name) => [
        name === 'index.html' ? '/' : `/${name.replaceAll(sep, '/')}`,
        { type: MEDIA_TYPES[extname(name)] ?? TEXT, body: readFileSync(join(folder, name)) },
      ]),
  );
}

function respond(files: Files, { method, url = '' }: IncomingMessage, response: ServerResponse): void {
  const send = (status: number, type: string, body: Buffer | string): void => {
    response.writeHead(status, { ...HEADERS, 'content-type': type, 'content-length': Buffer.byteLength(body) });
    response.end(body);
  };
  const [path] = url.split('?');
  const file = files.get(path === '/index.html' ? '/' : path);
  if (method !== 'GET' && method !== 'HEAD') {
    response.setHeader('allow', 'GET, HEAD');
    send(405, TEXT, 'Only GET and HEAD are allowed.\n');
  } else if (file) send(200, file.type, file.body);
  else send(404, TEXT, 'Not found.\n');
}

export async function servePage(folder: string, port: number): Promise<{ server: Server; url: string }> {
  const files = readPage(folder);
  const server = createServer((request, response) => respond(files, request, response));
  try {
    await once(server.listen(port, HOST), 'listening');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${code})`;
    throw new InputError(`port ${port} ${reason}; choose another with --port N, or any free one with --port 0`);
  }
  return { server, url: `http://${HOST}:${(server.address() as AddressInfo).port}/` };
}

/** The server keeps the process alive until it is interrupted. */
export async function playground({ port }: { port: number }): Promise<number> {
  const { url } = await servePage(join(PACKAGE_ROOT, 'dist', 'playground'), port);
  print([url]);
  print(['Open that address in a browser. Ctrl+C stops the server.'], process.stderr);
  return EXIT.pass;
}
