// Each test runs a real process, because the behaviour of its stderr pipe and of its exit is what matters.
import { once } from "node:events";
import { startNode } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";

const MiB = 2 ** 20;

/**
 * Runs `script` in a new process, with `log` and `flush` in scope. In the script, `await nextInput()` waits
 * until the test writes to the process's stdin.
 */
function startLoggingProcess(script) {
  const preamble = `
    import { once } from "node:events";
    import { startLogging } from ${JSON.stringify(new URL("./logger.ts", import.meta.url))};
    const { log, flush } = startLogging({ level: "info", format: "production" });
    const nextInput = () => once(process.stdin, "data");`;
  return startNode(["--no-warnings", "--input-type=module", "--eval", preamble + script]);
}

const parseLines = (text) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

test("a few short lines are written in order and in one batch, without a flush", async () => {
  const { child } = startLoggingProcess(`log.info({}, "a"); log.info({}, "é"); await nextInput();`);
  const [firstChunk] = await once(child.stderr, "data");
  expect(parseLines(firstChunk)).toMatchObject([{ msg: "a" }, { msg: "é" }]);
});

test.each([
  ["before a flush resolves", "await flush(); process.exit();"],
  ["without a flush", "await nextInput();"],
])("a short line logged during the write of a full batch is written %s", async (_, ending) => {
  // The first line is longer than a batch, which is 8 KiB.
  const { waitForOutput } = startLoggingProcess(
    `log.info({}, "x".repeat(20_000)); log.info({}, "last"); ${ending}`,
  );
  await expect(waitForOutput(/"last"}\n/)).resolves.toBeDefined();
});

test.each([
  ["x", 1],
  ["x", 100],
  // This character takes three bytes, so this row shows that the buffer's limit counts bytes.
  ["鍵", 100],
])(
  "lines that overflow the buffer while stderr is not read are dropped and counted (character %s, %i lines per event loop tick)",
  async (character, linesPerTick) => {
    const { child, waitForOutput, ended } = startLoggingProcess(`
    for (let count = 1; count <= 100; count++) {
      log.info({}, "${character}".repeat(${MiB / 2}));
      if (count % ${linesPerTick} === 0) await new Promise(setImmediate);
    }
    console.log("logged");
    await nextInput();
    log.info({}, "later");
    await flush();
    process.exit();`);
    child.stderr.pause();
    await waitForOutput(/logged/);
    // Resume reading, and wait for the warning about dropped lines.
    await new Promise((resolve) =>
      child.stderr.on("data", (chunk) => chunk.includes("dropped") && resolve()).resume(),
    );
    child.stdin.write("\n");

    const { stderr } = await ended;
    const records = parseLines(stderr);
    // The buffer holds 16 MiB. The extra 2 MiB allows for the bytes that were written to the pipe before the
    // buffer filled, and for the last two lines.
    expect(Buffer.byteLength(stderr)).toBeLessThanOrEqual(18 * MiB);
    // The warning's `lines` field is the number of dropped lines: the 100 logged, minus those that arrived.
    expect(records.slice(-2)).toMatchObject([
      { level: "warn", lines: 100 - (records.length - 2) },
      { msg: "later" },
    ]);
  },
);

test("a flush delivers a burst that is many times the pipe's capacity", async () => {
  const { ended } = startLoggingProcess(`
    for (let count = 0; count < 1000; count++) log.info({}, "x".repeat(1000));
    await flush();
    process.exit();`);
  expect(parseLines((await ended).stderr)).toHaveLength(1000);
});

test("neither a flush nor the exit waits forever for a reader that has stalled", async () => {
  const { child } = startLoggingProcess(`
    for (let count = 0; count < 8; count++) log.info({}, "x".repeat(${MiB}));
    await flush();
    process.on("exit", () => log.info({}, "exiting"));
    process.exit(7);`);
  child.stderr.pause();
  expect(await once(child, "exit")).toEqual([7, null]);
});

test("logging to a closed stderr does not crash the process", async () => {
  const { child, ended } = startLoggingProcess(`
    await nextInput();
    for (const message of ["a", "b"]) {
      log.info({}, message);
      await flush();
    }
    process.exit(7);`);
  await once(child.stderr.destroy(), "close");
  child.stdin.write("\n");
  expect((await ended).status).toBe(7);
});
