/** Drives either browser through Puppeteer, since Playwright needs a Firefox of its own. */
import puppeteer from 'puppeteer-core';
import { expect, onTestFinished } from 'vitest';
import { installed, OFF_THE_NETWORK, PATIENCE_MS } from './browser.ts';

/** Puppeteer's own preferences leave some of these on. */
const FIREFOX_OFF_THE_NETWORK = {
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

const OPTIONS = {
  chromium: { args: [...OFF_THE_NETWORK, '--no-sandbox'] },
  'firefox-esr': {
    browser: 'firefox',
    extraPrefsFirefox: FIREFOX_OFF_THE_NETWORK,
    // A release build ignores the address for remote settings without this.
    env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: '1' },
  },
};

export const BROWSERS = Object.keys(OPTIONS);

function tabOf(page) {
  const polled = (read) => expect.poll(read, { timeout: PATIENCE_MS });
  const withControl = async (key) => {
    await page.keyboard.down('Control');
    await page.keyboard.press(key);
    await page.keyboard.up('Control');
  };
  return {
    page,
    withControl,
    shows: (selector) =>
      polled(() => page.evaluate((each) => document.querySelector(each)?.textContent ?? '', selector)),
    source: () =>
      polled(() => page.$$eval('#editor >>> .cm-line', (lines) => lines.map((line) => line.textContent).join('\n'))),
    async pasteOver(text) {
      await page.bringToFront();
      await page.click('#editor >>> .cm-line');
      await withControl('a');
      await page.$eval(
        '#editor >>> .cm-content',
        (node, pasted) => {
          const clipboardData = { getData: () => pasted };
          node.dispatchEvent(Object.assign(new Event('paste', { bubbles: true, cancelable: true }), { clipboardData }));
        },
        text,
      );
    },
  };
}

/** Starts a browser with a new profile, and gives a function that opens a tab in it. An error in any tab fails the test. */
export async function newProfile(program) {
  const browser = await puppeteer.launch({
    ...OPTIONS[program],
    executablePath: installed(program),
    defaultViewport: { width: 1280, height: 720 },
    timeout: 2 * PATIENCE_MS,
  });
  const errors = [];
  onTestFinished(async () => {
    await browser.close();
    expect(errors).toEqual([]);
  });
  return async (address) => {
    const tab = tabOf(await browser.newPage());
    tab.page.on('pageerror', ({ message }) => errors.push(message));
    await tab.page.goto(address);
    await tab.shows('#outcome b').not.toBe('');
    return tab;
  };
}
