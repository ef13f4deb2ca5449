import puppeteer from 'puppeteer-core';
import { expect, it, onTestFinished } from 'vitest';
import { describeWith } from '../support/system.ts';
import { hostedSite, installed, PATIENCE_MS } from './support/browser.ts';
import { linkTo } from './support/links.ts';
import { RIGHT, WRONG } from './support/sources.ts';

/** Puppeteer's own preferences leave some of these on. */
const OFF_THE_NETWORK = {
  'app.normandy.enabled': false,
  'app.update.auto': false,
  'app.update.disabledForTesting': true,
  'browser.region.update.enabled': false,
  'browser.region.network.url': '',
  'browser.safebrowsing.update.enabled': false,
  'browser.topsites.contile.enabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'datareporting.usage.uploadEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.blocklist.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'messaging-system.rsexperimentloader.enabled': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  // The page is at 127.0.0.1, so no name ever needs looking up.
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  'toolkit.telemetry.enabled': false,
  'toolkit.telemetry.unified': false,
};

describeWith(['firefox-esr'], 'the playground in Firefox', () => {
  const site = hostedSite();

  it("plays a lesson, solves an exercise from a teacher's link, and keeps the work through a reload", async () => {
    const browser = await puppeteer.launch({
      browser: 'firefox',
      executablePath: installed('firefox-esr'),
      extraPrefsFirefox: OFF_THE_NETWORK,
      // A release build ignores the address for remote settings without this.
      env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: '1' },
      defaultViewport: { width: 1280, height: 720 },
      timeout: 2 * PATIENCE_MS,
    });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const errors = [];
    page.on('pageerror', ({ message }) => errors.push(message));
    const shows = (selector) =>
      expect.poll(() => page.evaluate((each) => document.querySelector(each)?.textContent ?? '', selector), {
        timeout: PATIENCE_MS,
      });
    const source = () =>
      expect.poll(
        () => page.$$eval('#editor >>> .cm-line', (lines) => lines.map((line) => line.textContent).join('\n')),
        { timeout: PATIENCE_MS },
      );
    const withControl = async (key) => {
      await page.keyboard.down('Control');
      await page.keyboard.press(key);
      await page.keyboard.up('Control');
    };

    await page.goto(`${site.address}index.html`);
    await shows('#outcome').toContain('This call passes');
    await page.click('.contents li:nth-child(2) button');
    await shows('.live').toContain('pmovmskb');
    await page.click('.live button');
    await shows('#instruction').toContain('pxor');
    for (let step = 0; step < 2; step++) await page.keyboard.press('ArrowRight');
    await shows('.mask .changed').toBe('rdx0000000000001000');

    const code = { source: WRONG, as: 'strlen' };
    const exercise = { id: 'a', title: 'Count', task: 'Repair it.', hints: [], goal: {}, code };
    await page.goto(`${site.address}index.html?class#${linkTo({ code, exercise }, 2)}`);
    await shows('#outcome').toContain('This call passes');
    await page.click('#check');
    await shows('#check-status').toContain('Not solved yet');
    await page.click('.finding button');
    await shows('#outcome').toContain('✗');

    await page.click('#editor >>> .cm-line:nth-child(4)');
    for (const key of ['End', 'Backspace']) await page.keyboard.press(key);
    await shows('#outcome').toContain('Cannot run: line 4');
    await page.keyboard.type('-1');
    await source().toBe(RIGHT);
    await withControl('Enter');
    await shows('#check-status').toContain('Solved');
    await withControl('End');
    await page.keyboard.type('# mine');
    await page.reload();
    await source().toBe(`${RIGHT}# mine`);
    await shows('#solved').toContain('You have solved');
    expect(errors).toEqual([]);
  });
});
