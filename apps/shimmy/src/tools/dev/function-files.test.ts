import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startDev } from "../../../test/dev.ts";
import { createFolderWith } from "../../../test/handlers.ts";
import { settingsOf } from "../../../test/settings.ts";
import { FunctionFiles } from "./function-files.ts";

const HANDLER = `
  import { readFileSync, writeFileSync } from "node:fs";
  import esm from "./esm.mjs";
  import cjs from "./cache/cjs.cjs";
  const data = readFileSync(".data", "utf8");
  export default async (response) => {
    writeFileSync("student.mjs", "export default " + JSON.stringify(response));
    const student = await import("./student.mjs?" + response);
    const lazy = await import("./lazy.mjs");
    return { is_correct: true, feedback: [esm, cjs, data, lazy.default, student.default].join("") };
  };`;

test("only a file that a JavaScript handler loaded restarts it", { timeout: 60_000 }, async () => {
  const dev = await startDev({
    "evaluation.mjs": HANDLER,
    "esm.mjs": "export default 1",
    "cache/cjs.cjs": "module.exports = 1",
    ".data": "1",
    "lazy.mjs": "export default 1",
    "unused.mjs": "",
  });
  for (const response of ["a", "b", "c"])
    expect((await dev.evaluate(response)).feedback).toBe(`1111${response}`);
  await dev.saveUntil("unused.mjs", /unused.mjs/);
  expect(await dev.restarts()).toEqual([]);
  for (const [file, text, feedback] of [
    ["esm.mjs", "export default 2", "2111"],
    ["cache/cjs.cjs", "module.exports = 2", "2211"],
    [".data", "2", "2221"],
    ["lazy.mjs", "export default 2", "2222"],
  ]) {
    await dev.editAndRestart(file, text);
    expect((await dev.evaluate()).feedback).toBe(feedback);
  }
});

test("a new params schema is used, and an edit to the warm-up file restarts", {
  timeout: 60_000,
}, async () => {
  const request = '{"response": 1, "answer": 1}';
  const dev = await startDev(
    {
      "evaluation.mjs": "export default (_, __, params) => ({ is_correct: true, params });",
      ".warm": request,
    },
    ["--warmup", ".warm"],
  );
  expect((await dev.evaluate()).params).toEqual({});
  await dev.editAndRestart("params.schema.json", '{"properties": {"rtol": {"default": 1}}}');
  expect((await dev.evaluate()).params).toEqual({ rtol: 1 });
  await dev.editAndRestart(".warm", `${request}\n`);
});

test("a program that is not a handler cannot restart itself for ever", () => {
  const names = ["main.py", "helper.py", "old.py", "state.json"];
  const cwd = createFolderWith(Object.fromEntries(names.map((name) => [name, ""])));
  const files = new FunctionFiles(settingsOf(["--cwd", cwd, "-a", "main.py", "-a", "state.json"]));
  const change = (name, isBusy, isAdded = false) => {
    appendFileSync(join(files.cwd, name), "#");
    return files.check(join(files.cwd, name), isBusy, isAdded);
  };
  const changeWhileBusy = (name) => [1, 2, 3].map(() => change(name, true)).join(" ");

  expect([change("student.py", true, true), changeWhileBusy("student.py")]).toEqual(["own", "own own own"]);
  // A file that was already there could be the author's.
  expect(changeWhileBusy("old.py")).toBe("restart restart own");
  expect(changeWhileBusy("state.json")).toBe("restart restart own");
  expect(changeWhileBusy("main.py")).toBe("restart restart restart");
  expect([change("helper.py", false), changeWhileBusy("helper.py")]).toEqual([
    "restart",
    "restart restart restart",
  ]);

  // Some editors save a file by removing it, and then creating it again.
  const helper = join(files.cwd, "helper.py");
  rmSync(helper);
  expect([files.check(helper, true), change("helper.py", true, true)]).toEqual(["ignore", "restart"]);
});
