import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { LOOPBACK_FLAGS, postAndGetResult, startNode, temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { createFolderWith } from "../../../test/handlers.ts";
import { BUNDLE } from "../../../test/serve.ts";

/**
 * An evaluation function that returns the text of word.txt as feedback. It writes seen.json on every call, as
 * a function with a cache would. It skips input lines that are not JSON, such as Content-Length headers.
 */
const FUNCTION = `
  const fs = require("node:fs");
  const word = fs.readFileSync("word.txt", "utf8");
  require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
    if (line[0] !== "{") return;
    fs.writeFileSync("seen.json", line);
    console.log(JSON.stringify({ id: JSON.parse(line).id, result: { is_correct: true, feedback: word } }));
  });`;

/** Starts `shimmy dev` or `shimmy serve` in a new folder that holds the function. */
async function start(command) {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, "main.cjs"), FUNCTION);
  writeFileSync(join(cwd, "word.txt"), "one");
  mkdirSync(join(cwd, "__pycache__"));
  const shimmy = startNode([BUNDLE, command, ...LOOPBACK_FLAGS, "--", process.execPath, "main.cjs"], { cwd });
  const [, url] = await shimmy.waitForOutput(/listening on (\S+)/);
  const send = (path, headers, method = "GET") =>
    new Promise((resolve) =>
      request(url + path, { method, headers }, async (httpResponse) =>
        resolve([httpResponse.statusCode, await text(httpResponse)]),
      ).end(),
    );
  const readFeedback = async () => (await postAndGetResult(shimmy, { response: 1, answer: 1 })).feedback;
  return { ...shimmy, cwd, url, send, readFeedback };
}

test("editing the source restarts the function, but writing cache, log and swap files does not", async () => {
  const { cwd, readFeedback, stop, ended, waitForOutput } = await start("dev");
  expect(await readFeedback()).toBe("one");
  for (const file of ["run.log", "__pycache__/main.py", ".main.cjs.swp"]) writeFileSync(join(cwd, file), "");
  writeFileSync(join(cwd, "main.cjs"), "this is no JavaScript");
  await waitForOutput(/SyntaxError/);
  writeFileSync(join(cwd, "main.cjs"), FUNCTION.replace("feedback: word", 'feedback: word + "!"'));
  await waitForOutput(/restarting[\s\S]*restarting/);
  expect(await readFeedback()).toBe("one!");
  await stop();
  const { status, stderr } = await ended;
  expect([status, stderr.match(/(?<=restarting the function +file=).*/g)]).toEqual([
    0,
    ["main.cjs", "main.cjs"],
  ]);
});

test("editing a data file restarts the function, even if the function has also written to that file", async () => {
  const { cwd, readFeedback, waitForOutput } = await start("dev");
  await readFeedback();
  await waitForOutput(/seen.json changed while the function ran/);
  // `dev` ignores changes to a data file until the function has been idle for a while, so the test saves the
  // file repeatedly.
  const saving = setInterval(() => writeFileSync(join(cwd, "seen.json"), "edited"), 400);
  const restart = await waitForOutput(/restarting the function +file=(.*)/).finally(() =>
    clearInterval(saving),
  );
  expect(restart[1]).toBe("seen.json");
});

test("cross-site requests are rejected", async () => {
  const { send, url } = await start("dev");
  // A foreign Host header is what a DNS rebinding attack sends.
  const crossSiteHeaders = [
    { host: "rebound.test" },
    { host: "localhost.rebound.test" },
    { origin: "http://other.test" },
    { origin: "null" },
    { origin: "http://127.0.0.1:1" },
  ];
  for (const headers of crossSiteHeaders) {
    for (const [path, method] of [
      ["/", "GET"],
      ["/", "POST"],
      ["/playground/events", "GET"],
      ["/playground/tests", "POST"],
    ])
      expect((await send(path, headers, method))[0]).toBe(403);
  }
  expect((await send("/evaluate/health", { "sec-fetch-site": "cross-site" }))[0]).toBe(403);
  expect(await send("/", { origin: url })).toEqual([
    200,
    expect.stringContaining("<title>shimmy playground"),
  ]);
});

test("shimmy serve does not serve the playground", async () => {
  const { send } = await start("serve");
  // Without the playground, these paths reach the route for evaluation requests, which does not allow GET.
  for (const path of ["/", "/playground/page.js", "/playground/events"])
    expect((await send(path))[0]).toBe(405);
});

test("dev rejects a --host that is not loopback", async () => {
  const { status, stderr } = await startNode([BUNDLE, "dev", "--host", "0.0.0.0", "-c", "no-such-program"])
    .ended;
  expect([status, stderr]).toEqual([2, expect.stringContaining("loopback only")]);
});

test("only the playground's origin can save a test, and saving does not restart the function", async () => {
  const { url, cwd, waitForOutput } = await start("dev");
  const body = JSON.stringify({ request: '{"response":1,"answer":1}', result: { is_correct: true } });
  const save = (origin) => fetch(`${url}/playground/tests`, { method: "POST", headers: { origin }, body });
  const isSaved = () => existsSync(join(cwd, "eval_tests.yaml"));
  expect([(await save("http://other.test")).status, isSaved()]).toEqual([403, false]);
  expect([(await save(url)).status, isSaved()]).toEqual([200, true]);
  // Editing the source causes a restart. Any restart for the saved test would be logged before that one.
  writeFileSync(join(cwd, "main.cjs"), `${FUNCTION}\n`);
  // A match's `input` property is the text that was searched, which here is the whole log so far.
  const { input: log } = await waitForOutput(/restarting the function +file=main.cjs/);
  expect(log).not.toContain("eval_tests.yaml");
});

/** Resolves to the recent output that the server replays to a newly opened playground page. */
async function backlogOf(url) {
  const reader = (await fetch(`${url}/playground/events`)).body.getReader();
  const { value } = await reader.read();
  await reader.cancel();
  return Buffer.from(value).toString();
}

// A handler is a source file that shimmy loads and calls. A program reads JSON-RPC calls itself.
test.each([
  ["a handler", ["main.cjs"], "module.exports = () => true;"],
  ["a program", ["--", process.execPath, "main.cjs"], FUNCTION],
])(
  "a syntax error in %s is shown once, and is cleared from the playground when fixed",
  async (_, args, fixedSource) => {
    const cwd = createFolderWith({ "main.cjs": "a mistake here", "word.txt": "" });
    const shimmy = startNode([BUNDLE, "dev", ...LOOPBACK_FLAGS, ...args], { cwd });
    const [, url] = await shimmy.waitForOutput(/listening on (\S+)/);
    const evaluate = () => postAndGetResult(shimmy, { response: 1, answer: 1 });
    expect(await evaluate()).toMatchObject({ error: { code: "UNAVAILABLE" } });
    expect((await backlogOf(url)).match(/a mistake here/g)).toHaveLength(1);

    writeFileSync(join(cwd, "main.cjs"), fixedSource);
    await shimmy.waitForOutput(/worker ready/);
    expect(await evaluate()).toMatchObject({ is_correct: true });
    expect(await backlogOf(url)).not.toMatch(/a mistake here|cannot start/);
    await shimmy.stop();
    expect((await shimmy.ended).stderr.match(/a mistake here/g)).toHaveLength(1);
  },
);
