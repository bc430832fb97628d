import { mkdirSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { ON_LOOPBACK, resultFrom, startNode, temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { BUNDLE } from "../../../test/serve.ts";

/** Keeps a cache beside its code, and says what its word file holds. */
const FUNCTION = `
  const fs = require("node:fs");
  const word = fs.readFileSync("word.txt", "utf8");
  require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
    if (line[0] !== "{") return;
    fs.writeFileSync("seen.json", line);
    console.log(JSON.stringify({ id: JSON.parse(line).id, result: { is_correct: true, feedback: word } }));
  });`;

async function start(command) {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, "main.cjs"), FUNCTION);
  writeFileSync(join(cwd, "word.txt"), "one");
  mkdirSync(join(cwd, "__pycache__"));
  const shimmy = startNode([BUNDLE, command, ...ON_LOOPBACK, "--", process.execPath, "main.cjs"], { cwd });
  const [, url] = await shimmy.prints(/listening on (\S+)/);
  const send = (path, headers, method = "GET") =>
    new Promise((resolve) =>
      request(url + path, { method, headers }, async (answer) =>
        resolve([answer.statusCode, await text(answer)]),
      ).end(),
    );
  const word = async () => (await resultFrom(shimmy, { response: 1, answer: 1 })).feedback;
  return { ...shimmy, cwd, url, send, word };
}

test("an edit restarts the function, and its own caches and logs do not", async () => {
  const { cwd, word, stop, ended, prints } = await start("dev");
  expect(await word()).toBe("one");
  for (const file of ["run.log", "__pycache__/main.py", ".main.cjs.swp"]) writeFileSync(join(cwd, file), "");
  writeFileSync(join(cwd, "main.cjs"), "this is no JavaScript");
  await prints(/SyntaxError/);
  writeFileSync(join(cwd, "main.cjs"), FUNCTION.replace("feedback: word", 'feedback: word + "!"'));
  await prints(/restarting[\s\S]*restarting/);
  expect(await word()).toBe("one!");
  await stop();
  const { status, stderr } = await ended;
  expect([status, stderr.match(/(?<=restarting the function +file=).*/g)]).toEqual([
    0,
    ["main.cjs", "main.cjs"],
  ]);
});

test("a data file that was once taken for the function's own still restarts it when it is edited", async () => {
  const { cwd, word, prints } = await start("dev");
  await word();
  await prints(/seen.json changed while the function ran/);
  // Saved until the function has been idle for long enough.
  const saving = setInterval(() => writeFileSync(join(cwd, "seen.json"), "edited"), 400);
  const restart = await prints(/restarting the function +file=(.*)/).finally(() => clearInterval(saving));
  expect(restart[1]).toBe("seen.json");
});

test("another site's page cannot drive it", async () => {
  const { send, url } = await start("dev");
  const foreign = [
    { host: "rebound.test" },
    { host: "localhost.rebound.test" },
    { origin: "http://other.test" },
    { origin: "null" },
    { origin: "http://127.0.0.1:1" },
  ];
  for (const headers of foreign) {
    for (const [path, method] of [
      ["/", "GET"],
      ["/", "POST"],
      ["/playground/events", "GET"],
    ])
      expect((await send(path, headers, method))[0]).toBe(403);
  }
  expect((await send("/evaluate/health", { "sec-fetch-site": "cross-site" }))[0]).toBe(403);
  expect(await send("/", { origin: url })).toEqual([
    200,
    expect.stringContaining("<title>shimmy playground"),
  ]);
});

test("serve has no playground", async () => {
  const { send } = await start("serve");
  for (const path of ["/", "/playground/page.js", "/playground/events"])
    expect((await send(path))[0]).toBe(405);
});

test("dev refuses any other host", async () => {
  const { status, stderr } = await startNode([BUNDLE, "dev", "--host", "0.0.0.0", "-c", "no-such-program"])
    .ended;
  expect([status, stderr]).toEqual([2, expect.stringContaining("loopback only")]);
});
