import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { servePage } from '../../../src/commands/playground.ts';
import { scratchFolder } from '../../support/system.ts';

export const OFF_THE_NETWORK = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
export const PATIENCE_MS = 60_000;

export const textOf = (page, selector) =>
  expect.poll(() => page.textContent(selector), { timeout: PATIENCE_MS, interval: 25 });

export const press = (page, name) => page.getByRole('button', { name, exact: true }).first().click();
export const count = (page, selector) => page.locator(selector).count();
export const follow = (page, fragment) => page.goto(new URL(`#${fragment}`, page.url()).href);
export const sourceIn = async (page) => (await page.locator('.cm-line').allTextContents()).join('\n');

export async function retype(page, source) {
  await page.click('.cm-content');
  await page.keyboard.press('ControlOrMeta+a');
  await page.keyboard.insertText(source);
}

export async function append(page, text) {
  await page.click('.cm-content');
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.type(text);
}

export const installed = (program) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, program))
    .find(existsSync);

/** Hosts the built page under a path of its own. The address is there once the suite has started. */
export function hostedSite() {
  const folder = scratchFolder();
  const site = { address: '' };
  beforeAll(async () => {
    writeFileSync(join(folder, 'index.html'), '');
    cpSync('dist/playground', join(folder, 'some', 'class'), { recursive: true });
    const { server, url } = await servePage(folder, 0);
    site.address = `${url}some/class/`;
    return () => server.close();
  });
  return site;
}

/**
 * Gives a function that opens the page in Chromium, with empty storage. A test fails if its page logs anything,
 * throws, or asks for anything outside its own path.
 */
export function hostedPlayground() {
  const site = hostedSite();
  let browser = null;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: installed('chromium'), args: OFF_THE_NETWORK });
  });
  afterAll(() => browser?.close());

  return async (fragment = '', options = {}) => {
    const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'], ...options });
    const complaints = [];
    context.on('console', (message) => complaints.push(message.text()));
    context.on('weberror', (failure) => complaints.push(failure.error().message));
    context.on('request', (request) => request.url().startsWith(site.address) || complaints.push(request.url()));
    context.setDefaultTimeout(PATIENCE_MS);
    onTestFinished(async () => {
      await context.close();
      expect(complaints).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto(`${site.address}index.html${fragment && `#${fragment}`}`);
    await page.waitForSelector('#outcome b');
    return page;
  };
}
