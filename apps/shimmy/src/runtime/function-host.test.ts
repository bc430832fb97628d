import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { createFolderWith } from "../../test/handlers.ts";
import { settingsOf } from "../../test/settings.ts";
import { FunctionHost } from "./function-host.ts";
import { functionSpec } from "./function-spec.ts";

/** Replies with its NAME and the param `unit`. It never replies if the response is "hang in NAME". */
const FUNCTION = `
  const fs = require("node:fs");
  const { NAME, LOCK } = process.env;
  if (LOCK) fs.mkdirSync(LOCK);
  process.on("exit", () => LOCK && fs.rmdirSync(LOCK)).on("SIGTERM", () => process.exit());
  require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
    const { id, params } = JSON.parse(line);
    const { response, params: { unit = "" } = {} } = params?.[0] ?? {};
    if (response === "hang in " + NAME) return console.error("hanging");
    const result = { is_correct: true, feedback: NAME + unit };
    setTimeout(() => console.log(JSON.stringify({ id, result })), 2);
  });`;

function specOf(name, ...flags) {
  const cwd = createFolderWith({ "main.cjs": FUNCTION });
  const args = ["-n", "1", "--rpc-framing", "line", "--cwd", cwd, ...flags, "-c", process.execPath];
  const spec = functionSpec(settingsOf([...args, "-a", "main.cjs"]), { inheritedEnv: { NAME: name } });
  return { ...spec, isReplaceable: true };
}

function schemaFlags(unit) {
  const file = join(temporaryFolder(), "schema.json");
  writeFileSync(file, JSON.stringify({ properties: { unit: { default: unit } } }));
  return ["--params-schema", file];
}

async function start(spec, listeners = {}) {
  const host = await FunctionHost.start(spec, listeners);
  onTestFinished(() => host.close());
  return host;
}

const validate = (host, response = "") =>
  host.validate("eval", { bytes: Buffer.from(JSON.stringify({ response, answer: "" })) });

async function execute(host, request) {
  const result = await host.execute(request, { requestId: "1", signal: new AbortController().signal });
  return JSON.parse(Buffer.concat(result).toString()).feedback;
}

const evaluate = async (host, response = "") => execute(host, await validate(host, response));

/** Starts the version "old", and resolves once it hangs in a call. */
async function startHanging(...flags) {
  const onEvent = vi.fn();
  const host = await start(specOf("old", ...flags), { onEvent });
  const hanging = evaluate(host, "hang in old").catch((error) => error);
  await vi.waitUntil(() => onEvent.mock.calls.some(([{ line }]) => line === "hanging"), 20_000);
  return { host, hanging };
}

test("one process holds two functions, each with its own environment and schema", async () => {
  const first = await start(specOf("first", ...schemaFlags(" kg")));
  const second = await start(specOf("second", ...schemaFlags(" m")));
  expect(await Promise.all([evaluate(first), evaluate(second)])).toEqual(["first kg", "second m"]);
  await first.close();
  await expect(evaluate(first)).rejects.toMatchObject({ code: "UNAVAILABLE" });
  expect(await evaluate(second)).toBe("second m");
});

test("40 hosts add no listeners to the process", async () => {
  const countListeners = () => process.eventNames().map((name) => process.listenerCount(name));
  const before = countListeners();
  // The file interface starts no process until there is a call.
  const spec = specOf("idle", "--interface", "file");
  await Promise.all(Array.from({ length: 40 }, () => start(spec)));
  expect(countListeners()).toEqual(before);
});

test("a function that holds a lock is replaced under load, and no request is lost", async () => {
  const lock = ["--env", `LOCK=${join(temporaryFolder(), "lock")}`];
  const host = await start(specOf("1", ...lock));
  const clients = Array.from({ length: 8 }, async () => {
    const versions = [await evaluate(host)];
    while (versions.at(-1) !== "3") versions.push(await evaluate(host));
    return versions;
  });
  for (const name of ["2", "3"]) {
    await evaluate(host);
    await host.replace(() => specOf(name, ...lock));
  }
  for (const versions of await Promise.all(clients)) expect([...new Set(versions)]).toEqual(["1", "2", "3"]);
});

test("a request that was validated before a replacement gets the new schema's defaults", async () => {
  const host = await start(specOf("old", ...schemaFlags(" kg")));
  const request = await validate(host);
  await host.replace(() => specOf("new", ...schemaFlags(" m")));
  expect(await execute(host, request)).toBe("new m");
});

test("a call that hangs, and the request that is queued behind it, move to the new version", async () => {
  const { host, hanging } = await startHanging();
  const queued = evaluate(host);
  await vi.waitUntil(() => host.current.pool.state().waiting === 1);
  await host.replace(() => specOf("new"));
  expect(await Promise.all([hanging, queued])).toEqual(["new", "new"]);
});

test("of several rapid replacements, only the last is started", async () => {
  const host = await start(specOf("old"));
  const skipped = vi.fn();
  const first = host.replace(skipped);
  const waiting = evaluate(host);
  await Promise.all([first, host.replace(skipped), host.replace(() => specOf("last"))]);
  expect([await waiting, skipped.mock.calls]).toEqual(["last", []]);
});

test("after a replacement fails, requests get its error until the next replacement", async () => {
  const host = await start(specOf("old"));
  await expect(host.replace(() => specOf("bad", "--params-schema", "missing.json"))).rejects.toThrow();
  await expect(evaluate(host)).rejects.toMatchObject({
    code: "UNAVAILABLE",
    message: expect.stringContaining("missing.json"),
  });
  await host.replace(() => specOf("fixed"));
  expect(await evaluate(host)).toBe("fixed");
});

test("closing during a replacement fails the requests, and starts nothing", async () => {
  const { host, hanging } = await startHanging();
  const createSpec = vi.fn();
  await Promise.all([host.replace(createSpec), host.close()]);
  expect([await hanging, createSpec.mock.calls]).toMatchObject([{ code: "UNAVAILABLE" }, []]);
});
