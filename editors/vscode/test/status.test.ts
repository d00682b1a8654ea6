import assert from "node:assert/strict";
import { test } from "node:test";
import { describe, type FileStatus, type Status } from "../src/status.ts";

function show(state: Status["state"], file?: Partial<FileStatus>): ReturnType<typeof describe> {
  const counts = { errors: 0, warnings: 0, hints: 0, accesses: 0, proved: 0 };
  return describe({ state, message: "the server's cause", files: [] }, file && { uri: "", state: "ok", message: "", ...counts, ...file });
}

test("the status item shows only the counts that are not zero", () => {
  assert.equal(show("idle", {}).text, "$(check) Fencepost");
  assert.equal(show("idle", { accesses: 3, proved: 2, byContract: 0, open: 0 }).text, "$(check) Fencepost · 2/3 proved");
  const { text, details } = show("idle", { errors: 1, warnings: 2, accesses: 5, proved: 2, byContract: 2, open: 1 });
  assert.equal(text, "Fencepost $(error) 1 $(warning) 2 · 2/5 proved, 2 by contract, 1 open");
  assert.equal(details[0], "1 error, 2 warnings and 0 hints in this file.");
  assert.equal(details[1], "Accesses proved in bounds: 2 of 5. In bounds by contract: 2. Open: 1.");
});

test("what an older server has not proved is open", () => {
  assert.equal(show("idle", { accesses: 3, proved: 2 }).text, "$(check) Fencepost · 2/3 proved, 1 open");
});

test("work on other files does not hide this file's result", () => {
  assert.equal(show("running", {}).text, "$(check) Fencepost");
  assert.equal(show("indexing", {}).text, "$(check) Fencepost (indexing)");
  assert.equal(show("running", { state: "running" }).text, "$(sync~spin) Fencepost");
});

test("a failure shows its cause, the server's before the file's", () => {
  const failed = { state: "failed", message: "the file's cause" } as const;
  assert.deepEqual(show("idle", failed).details, ["the file's cause"]);
  assert.deepEqual(show("noClang", failed).details, ["the server's cause"]);
});
