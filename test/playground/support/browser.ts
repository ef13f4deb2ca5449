import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { servePage } from '../../../src/commands/playground.ts';
import { scratchFolder } from '../../support/system.ts';

const OFF_THE_NETWORK = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const PATIENCE_MS = 60_000;

export const textOf = (page, selector) =>
  expect.poll(() => page.textContent(selector), { timeout: PATIENCE_MS, interval: 25 });

/**
 * Hosts the built page under a path of its own, and gives a function that opens it. A test fails if its page
 * logs anything, throws, or asks for anything outside that path.
 */
export function hostedPlayground() {
  const site = scratchFolder();
  let [browser, server, address] = [];
  beforeAll(async () => {
    writeFileSync(join(site, 'index.html'), '');
    cpSync('dist/playground', join(site, 'some', 'class'), { recursive: true });
    const served = await servePage(site, 0);
    [server, address] = [served.server, `${served.url}some/class/`];
    const executablePath = process.env.PATH.split(delimiter)
      .map((folder) => join(folder, 'chromium'))
      .find(existsSync);
    browser = await chromium.launch({ executablePath, args: OFF_THE_NETWORK });
  });
  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  return async (fragment = '', options = {}) => {
    const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'], ...options });
    const complaints = [];
    context.on('console', (message) => complaints.push(message.text()));
    context.on('weberror', (failure) => complaints.push(failure.error().message));
    context.on('request', (request) => request.url().startsWith(address) || complaints.push(request.url()));
    context.setDefaultTimeout(PATIENCE_MS);
    onTestFinished(async () => {
      await context.close();
      expect(complaints).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto(`${address}index.html${fragment && `#${fragment}`}`);
    await page.waitForSelector('#outcome b');
    return page;
  };
}
