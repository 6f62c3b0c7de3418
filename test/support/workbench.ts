import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { chromium } from 'playwright-core';
import { vi } from 'vitest';
import { writeFiles } from './folder.js';

const SETTINGS = {
  'telemetry.telemetryLevel': 'off',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'workbench.startupEditor': 'none',
  'workbench.enableExperiments': false,
  'workbench.tips.enabled': false,
  'json.schemaDownload.enable': false,
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
  'breadcrumbs.enabled': false,
  'workbench.reduceMotion': 'on',
  'editor.cursorBlinking': 'solid',
  // The theme then follows the browser, and changing it closes no menu.
  'window.autoDetectColorScheme': true,
  'window.autoDetectHighContrast': true,
};

/** What the browser is to prefer for each theme, and the class that the workbench then has. */
const THEMES = {
  light: [{ colorScheme: 'light', forcedColors: 'none' }, 'vs'],
  contrast: [{ colorScheme: 'dark', forcedColors: 'active' }, 'hc-black'],
  dark: [{ colorScheme: 'dark', forcedColors: 'none' }, 'vs-dark'],
};

const BROWSER_FLAGS = [
  '--disable-background-networking',
  '--disable-quic',
  // Emulating a GPU costs more than drawing without one.
  '--disable-gpu',
  '--disable-software-rasterizer',
  '--disable-component-update',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

function freePort() {
  return new Promise((done) => {
    const probe = createServer().listen(0, '127.0.0.1', () => {
      const { port } = probe.address();
      probe.close(() => done(port));
    });
  });
}

export function launchBrowser() {
  const executablePath = process.env.PATH.split(delimiter)
    .map((each) => join(each, 'chromium'))
    .find(existsSync);
  return chromium.launch({ executablePath, args: BROWSER_FLAGS });
}

/** The packaged extension in a real VS Code workbench, in Chromium. */
export class Workbench {
  async start(files) {
    this.home = mkdtempSync(join(tmpdir(), 'crosspoint-workbench-'));
    this.folder = join(this.home, 'my designs');
    writeFiles(this.folder, files);
    writeFiles(this.home, { 'data/User/settings.json': JSON.stringify(SETTINGS) });
    const env = { ...process.env, EXTENSIONS_GALLERY: '{}', XDG_DATA_HOME: this.home };
    const codeServer = [
      '.workbench/node_modules/code-server/out/node/entry.js',
      ...['--config', join(this.home, 'config.yaml'), '--user-data-dir', join(this.home, 'data')],
      ...['--extensions-dir', join(this.home, 'extensions'), '--disable-telemetry', '--disable-update-check'],
    ];
    execFileSync(process.execPath, [...codeServer, '--install-extension', resolve('crosspoint.vsix')], { env });
    const address = `127.0.0.1:${await freePort()}`;
    const serving = ['--bind-addr', address, '--auth', 'none', '--disable-workspace-trust', '--disable-proxy'];
    this.server = spawn(process.execPath, [...codeServer, ...serving], { env, detached: true, stdio: 'ignore' });
    await vi.waitFor(() => fetch(`http://${address}/healthz`), { timeout: 60_000, interval: 250 });

    this.browser = await launchBrowser();
    this.page = await this.browser.newPage({ viewport: { width: 1600, height: 900 }, colorScheme: 'dark' });
    this.page.setDefaultTimeout(60_000);
    await this.page.goto(`http://${address}/?folder=${encodeURIComponent(this.folder)}`);
  }

  async stop() {
    await this.browser?.close();
    // The whole group, or a file watcher can linger.
    if (this.server) process.kill(-this.server.pid);
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  async open(name) {
    const file = this.page.getByRole('treeitem', { name }).first();
    if (this.sideBarHidden) {
      // In place of the last design, and not of a view beside it.
      await this.page.locator('.tab.active').first().click();
      await this.page.keyboard.press('Control+B');
    }
    await file.dblclick();
    await this.page.locator(`.monaco-editor[data-uri$="${name}"] .codelens-decoration a`).first().waitFor();
    // Leaves the room to the editor and the views beside it.
    await this.page.keyboard.press('Control+B');
    await file.waitFor({ state: 'hidden' });
    this.sideBarHidden = true;
  }

  async command(title) {
    await this.page.keyboard.press('F1');
    await this.page.locator('.quick-input-box input').fill(`>${title}`);
    await this.page.locator('.quick-input-list .monaco-list-row', { hasText: title }).first().click();
  }

  async setTheme(theme) {
    const [media, className] = THEMES[theme];
    await this.page.emulateMedia(media);
    await this.page.locator(`.monaco-workbench.${className}`).waitFor();
  }

  /** A piece of the text in the editor. */
  word(text) {
    return this.page.locator('.view-line span span').filter({ hasText: text }).first();
  }

  /** Puts the cursor at the end of the first line that has the text. */
  async endOfLine(text) {
    await this.page
      .locator('.view-line', { hasText: text })
      .first()
      .click({ position: { x: 2, y: 8 } });
    await this.page.keyboard.press('End');
  }

  async text() {
    return (await this.page.locator('.editor-instance .view-lines').first().innerText()).replaceAll('\u00a0', ' ');
  }

  /** What the extension has written after the ends of lines. */
  inlineResults() {
    return this.page
      .locator('.view-line [class*="TextEditorDecorationType"]')
      .evaluateAll((spans) =>
        spans.map((span) => getComputedStyle(span, '::after').content).filter((content) => content !== 'none'),
      );
  }

  view(name) {
    return this.page
      .frameLocator(`iframe.webview.ready >> visible=true >> nth=-1`)
      .frameLocator('#active-frame')
      .locator(`body:has(#${name})`);
  }

  /** Kept in .cache/screenshots, for people to look at, in each theme that CROSSPOINT_THEMES lists. */
  async screenshot(name) {
    const themes = process.env.CROSSPOINT_THEMES?.split(',') ?? [];
    for (const theme of themes) {
      await this.setTheme(theme);
      // Webviews follow a moment later.
      await this.page.waitForTimeout(500);
      await this.capture(`${name}-${theme}`);
    }
    if (themes.length > 0) await this.setTheme('dark');
  }

  async capture(name) {
    mkdirSync('.cache/screenshots', { recursive: true });
    await this.page.screenshot({ path: `.cache/screenshots/${name}.png`, animations: 'disabled' });
  }
}
