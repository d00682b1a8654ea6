// One session in VS Code. Each test starts where the one before it ended, since a window takes long to open.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { Editor } from "./editor.ts";

const editor = new Editor();
const example = fs.readFileSync(new URL("../../../examples/histogram.c", import.meta.url), "utf8");
const trace = path.join(editor.home, "the-workspace-chose-a-program");
const overrun = "counts[i] = 0";

/** The ids of the servers that run from this test's installation. */
function servers(): string[] {
  const pattern = `^${editor.home}/extensions/.*/fencepost serve`;
  const { stdout } = spawnSync("pgrep", ["-f", pattern], { encoding: "utf8" });
  return stdout.split("\n").filter(Boolean);
}

let failed = false;

/** A test that is skipped once an earlier one has failed, since it would only wait out its time. */
function step(name: string, run: () => Promise<void>): void {
  test(name, async (t) => {
    if (failed) {
      t.skip("an earlier step failed");
      return;
    }
    await run().catch(async (error: unknown) => {
      failed = true;
      const picture = path.join(os.tmpdir(), "fencepost-vscode-failure.png");
      await editor.page.screenshot({ path: picture });
      t.diagnostic(`the window at that moment: ${picture}`);
      throw error;
    });
  });
}

before(async () => {
  editor.write("histogram.c", example);
  const program = editor.write(".vscode/program", `#!/bin/sh\ntouch ${trace}\n`, 0o755);
  editor.write(".vscode/settings.json", JSON.stringify({ "fencepost.path": program, "fencepost.clang": program }));
  await editor.start("histogram.c");
});
after(() => editor.stop());
for (const signal of ["SIGINT", "SIGTERM"]) {
  // code-server has a process group of its own, which a signal to ours does not reach.
  process.once(signal, () => void editor.stop().finally(() => process.exit(1)));
}

step("no server starts in an untrusted workspace", async () => {
  await editor.status(/Fencepost: off/);
  assert.deepEqual(servers(), []);
});

step("trust starts the bundled server, whatever program the workspace names", async () => {
  await (await editor.status(/off/)).click();
  await (await editor.sees(".workspace-trust-editor .monaco-button", /^Trust/)).click();
  await editor.sees(".workspace-trust-editor", /You trust this folder/);
  await (await editor.sees(".tab", "Workspace Trust")).click({ button: "middle" });
  await editor.status(/\d+\/\d+ proved/);
  assert.equal(servers().length, 1);
  assert.equal(fs.existsSync(trace), false);
});

step("an overrun has a squiggle, and a hover that explains it", async () => {
  await editor.run("View: Close Primary Side Bar");
  await editor.squiggle(overrun, true);
  const { x, y } = await editor.locate(overrun);
  await editor.page.mouse.move(x, y, { steps: 4 });
  await editor.sees(".monaco-hover .marker", /'counts\[i\]' writes past the end/);
  await editor.sees(".monaco-hover .markdown-hover", /10 ints/);
  await editor.sees(".monaco-hover .actions", /Quick Fix/);
  if (process.env.SCREENSHOT) {
    await editor.page.screenshot({ path: process.env.SCREENSHOT });
  }
});

step("a code action opens a reproducer", async () => {
  await editor.click(overrun);
  await editor.run("Quick Fix");
  await editor.sees(".action-widget .monaco-list-row", /reproduces this/);
  await editor.page.keyboard.press("ArrowUp");
  await editor.sees(".action-widget .monaco-list-row.focused", /reproduces this/);
  await editor.page.keyboard.press("Enter");
  await editor.sees(".editor-instance .view-line", /Fencepost\swrote\sthis\sprogram/);
  await (await editor.sees(".tab", /^r\.c/)).click({ button: "middle" });
  await editor.status(/proved/);
});

step("the preferred fix and a save clear it", async () => {
  const before = await (await editor.status(/proved/)).innerText();
  await editor.click(overrun);
  await editor.run("Auto Fix");
  await editor.sees(".editor-instance .view-line", /i\s<\s10;/);
  await editor.page.keyboard.press("Control+s");
  const proved = Number(/(\d+)\//.exec(before)?.[1]);
  await editor.status(new RegExp(` ${proved + 1}/\\d+ proved`));
  await editor.squiggle(overrun, false);
  await editor.squiggle("counts[digit]", true);
  assert.equal(fs.readFileSync(path.join(editor.workspace, "histogram.c"), "utf8"), example.replace("i <= 10", "i < 10"));
});

step("a code action denies a contract in a new configuration", async () => {
  editor.write("sum.c", "int sum(int *a, int n) {\n  int s = 0;\n  for (int i = 0; i < n; i++)\n    s += a[i];\n  return s;\n}\n");
  await editor.page.keyboard.press("F1");
  await editor.page.locator(".quick-input-box input").fill(path.join(editor.workspace, "sum.c"));
  await (await editor.sees(".quick-input-list .monaco-list-row", "sum.c")).click();
  await editor.status(/0\/1 proved, 1 by contract/);
  await editor.click("a[i]");
  await editor.run("Quick Fix");
  await editor.sees(".action-widget .monaco-list-row", /Deny the contract/);
  await editor.page.keyboard.press("ArrowDown");
  await editor.sees(".action-widget .monaco-list-row.focused", /Deny the contract/);
  await editor.page.keyboard.press("Enter");
  await editor.status(/0\/1 proved, 1 open/);
  assert.match(fs.readFileSync(path.join(editor.workspace, ".fencepost.yaml"), "utf8"), /"sum\(a\)": "none"/);
  await (await editor.sees(".tab", /^sum\.c/)).click({ button: "middle" });
  await (await editor.sees(".tab", /^histogram\.c/)).click();
});

step("results go stale while the file does not compile", async () => {
  await editor.click("int digit;");
  await editor.page.keyboard.press("End");
  await editor.page.keyboard.press("Backspace");
  await editor.page.keyboard.press("Control+s");
  await editor.status(/stale/);
  await editor.squiggle("counts[digit]", true);
  await editor.page.keyboard.type(";");
  await editor.page.keyboard.press("Control+s");
  await editor.status(/proved/);
});

step("settings apply without a restart", async () => {
  const running = servers();
  editor.configure({ "fencepost.clang": "/nowhere/clang" });
  await editor.status(/no clang/);
  await editor.run("Fencepost: Check Set-up");
  await editor.sees(".output-view .view-line", /\/nowhere\/clang/);
  editor.configure({ "fencepost.codeLens": true });
  await editor.sees(".codelens-decoration", /proved/);
  assert.deepEqual(servers(), running);
});

step("restart leaves one new server, which the log shows", async () => {
  const [old] = servers();
  await editor.run("View: Clear Output");
  await editor.run("View: Toggle Panel Visibility");
  await editor.run("Fencepost: Restart Server");
  await editor.run("Fencepost: Show Log");
  await editor.sees(".output-view .view-line", /Starting/);
  await editor.status(/proved/);
  assert.equal(servers().length, 1);
  assert.notEqual(servers()[0], old);
});

step("a wrong path to the server is shown, and mending it brings the server back", async () => {
  editor.configure({ "fencepost.path": "/nowhere/fencepost" });
  await editor.status(/stopped/);
  assert.deepEqual(servers(), []);
  editor.configure({});
  await editor.status(/proved/);
});
