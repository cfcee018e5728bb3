import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const executablePath =
  process.env.CHROMIUM ??
  ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

export async function launchChromium(options) {
  const { chromium } = await import("playwright-core");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"], ...options });
}

/** A suite that needs Chromium. `define` gets `newPage(options)`; each page has its own cookies. */
export function describeInBrowser(title, define, launchOptions) {
  const suite = executablePath ? describe : describe.skip;
  suite(executablePath ? title : `${title} (skipped: no Chromium on PATH or in CHROMIUM)`, function () {
    this.timeout(120_000);
    let browser;
    before(async () => (browser = await launchChromium(launchOptions)));
    afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
    after(() => browser?.close());
    define(async (options) => (await browser.newContext(options)).newPage());
  });
}

export async function assertAccessible(page) {
  const { default: axe } = await import("axe-core");
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run()");
  const found = violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(" | ")}`);
  assert.deepEqual(found, [], `axe-core on ${page.url()}`);
}
