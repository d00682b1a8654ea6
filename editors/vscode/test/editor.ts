// Runs VS Code, as code-server with its window in Chromium, and works it as a user would.
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { type Browser, chromium, type Locator, type Page } from "playwright-core";

const timeout = 90_000;

const baseSettings = {
  "chat.disableAIFeatures": true,
  "editor.cursorBlinking": "solid",
  "editor.fontFamily": "DejaVu Sans Mono",
  "editor.hover.above": false,
  "editor.minimap.enabled": false,
  "editor.occurrencesHighlight": "off",
  "editor.stickyScroll.enabled": false,
  "breadcrumbs.enabled": false,
  "extensions.autoCheckUpdates": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.banner": "never",
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "workbench.colorTheme": "Dark Modern",
  "workbench.editor.useModal": "off",
  "workbench.enableExperiments": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

function required(name: string): string {
  const value = process.env[name];
  if (!value) {
    throw new Error(`${name} is not set: run these tests with scripts/test-vscode.sh`);
  }
  return value;
}

export class Editor {
  readonly home = fs.mkdtempSync(path.join(os.tmpdir(), "fencepost-vscode-"));
  readonly workspace = path.join(this.home, "examples");
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;
  private window: Page | undefined;

  get page(): Page {
    if (!this.window) {
      throw new Error("VS Code has not started");
    }
    return this.window;
  }

  /** Installs the packaged extension and opens a file of the workspace. */
  async start(file: string): Promise<void> {
    this.write("../data/User/settings.json", JSON.stringify(baseSettings));
    this.configure({});
    const address = await this.startServer();
    const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
    this.browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
    const context = await this.browser.newContext({
      viewport: { width: 1040, height: 820 },
      deviceScaleFactor: process.env.SCREENSHOT ? 2 : 1,
    });
    await context.route((url) => url.hostname !== "127.0.0.1", (route) => route.abort());
    context.setDefaultTimeout(timeout);
    this.window = await context.newPage();
    const payload = JSON.stringify([["openFile", `vscode-remote://${address}${path.join(this.workspace, file)}`]]);
    await this.page.goto(`http://${address}/?${new URLSearchParams({ folder: this.workspace, payload }).toString()}`);
  }

  async stop(): Promise<void> {
    const server = this.server;
    this.server = undefined;
    if (server?.pid !== undefined && server.exitCode === null) {
      process.kill(-server.pid, "SIGKILL");
      await once(server, "exit");
    }
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 10 });
    await this.browser?.close();
  }

  /** Replaces the user's settings for the machine that the extension runs on. */
  configure(settings: Record<string, unknown>): void {
    this.write("../data/Machine/settings.json", JSON.stringify(settings));
  }

  /** Writes a file, named relative to the workspace, and returns its full path. */
  write(name: string, text: string, mode = 0o644): string {
    const file = path.join(this.workspace, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text, { mode });
    return file;
  }

  /** Waits until the text of an element matches. */
  async sees(selector: string, text: RegExp | string): Promise<Locator> {
    const all = this.page.locator(selector).filter({ visible: true });
    const match = all.filter({ hasText: text }).first();
    await match.waitFor().catch(async () => {
      throw new Error(`expected ${String(text)} in ${selector}, saw ${JSON.stringify(await all.allInnerTexts())}`);
    });
    return match;
  }

  status(text: RegExp): Promise<Locator> {
    return this.sees('[id="fencepost.fencepost.status"]', text);
  }

  /** Runs an entry of the command palette. */
  async run(command: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.page.locator(".quick-input-box input").fill(`>${command}`);
    await (await this.sees(".quick-input-list .monaco-list-row", command)).click();
  }

  /** Returns the middle of the first character of `code` in the editor. */
  async locate(code: string): Promise<{ x: number; y: number }> {
    const line = await this.sees(".editor-instance .view-line", code);
    return line.evaluate((element, wanted) => {
      let offset = element.textContent.replaceAll("\u00a0", " ").indexOf(wanted);
      const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
      for (let node = walker.nextNode(); node instanceof Text; node = walker.nextNode()) {
        if (offset < node.length) {
          const range = document.createRange();
          range.setStart(node, offset);
          range.setEnd(node, offset + 1);
          const box = range.getBoundingClientRect();
          return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
        }
        offset -= node.length;
      }
      throw new Error(`${wanted} is not in its line`);
    }, code);
  }

  async click(code: string): Promise<void> {
    const { x, y } = await this.locate(code);
    await this.page.mouse.click(x, y);
  }

  /** Waits until the start of `code` has a squiggle under it, or has none. */
  async squiggle(code: string, present: boolean): Promise<void> {
    await this.page.waitForFunction(
      ({ x, y, wanted }) =>
        wanted ===
        Array.from(document.querySelectorAll(".squiggly-warning, .squiggly-error")).some((squiggle) => {
          const box = squiggle.getBoundingClientRect();
          return box.left <= x && x <= box.right && box.top <= y && y <= box.bottom;
        }),
      { ...(await this.locate(code)), wanted: present },
    );
  }

  /** Returns the address that code-server listens on. */
  private async startServer(): Promise<string> {
    const args = [
      required("CODE_SERVER"),
      ...["--user-data-dir", path.join(this.home, "data"), "--extensions-dir", path.join(this.home, "extensions")],
      ...["--disable-telemetry", "--disable-update-check"],
    ];
    const env = { PATH: process.env.PATH, HOME: this.home, EXTENSIONS_GALLERY: "{}" };
    execFileSync(process.execPath, [...args, "--install-extension", required("FENCEPOST_VSIX")], { env, timeout });

    args.push("--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-proxy");
    const server = spawn(process.execPath, args, { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    this.server = server;
    for await (const line of createInterface({ input: server.stdout, signal: AbortSignal.timeout(timeout) })) {
      const address = /listening on http:\/\/([\d.:]+)/.exec(line)?.[1];
      if (address) {
        server.stdout.resume();
        return address;
      }
    }
    throw new Error("code-server did not start");
  }
}
