// Tests the self-contained binary, which is Node and shimmy in one executable.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import {
  BINARY,
  isMissing,
  LOOPBACK_FLAGS,
  postAndGetResult,
  root,
  run,
  startProgram,
  temporaryFolder,
} from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { createFolderWith } from "../test/handlers.ts";

/** The arguments that run an example function, which compares the response and the answer as numbers. */
const EXAMPLE_FUNCTION = ["--", process.execPath, join(root, "examples/json-rpc/function.mjs")];
/** The folder from which QEMU loads the shared libraries that the arm64 binary needs. */
const ARM64_LIBRARIES = "/usr/aarch64-linux-gnu";
/** A correct response, padded with spaces. shimmy parses a request over 256 KiB on a separate thread. */
const LARGE_REQUEST = { response: "1".padEnd(300_000), answer: 1 };

test("SHA256SUMS lists the binary's checksum", () => {
  const hash = createHash("sha256").update(readFileSync(BINARY)).digest("hex");
  expect(readFileSync(join(dirname(BINARY), "SHA256SUMS"), "utf8")).toContain(
    `${hash}  ${basename(BINARY)}\n`,
  );
});

test("NODE_OPTIONS applies to the evaluation function, but not to shimmy itself", async () => {
  const env = { NODE_OPTIONS: "--import=data:text/javascript,console.error(process.pid+'-preloaded')" };
  const shimmy = startProgram(BINARY, [...LOOPBACK_FLAGS, ...EXAMPLE_FUNCTION], { env });
  // The thread that parses a large request must ignore NODE_OPTIONS too.
  expect(await postAndGetResult(shimmy, LARGE_REQUEST)).toMatchObject({ is_correct: true });
  await shimmy.stop();
  // Only the function's process printed the text. shimmy prefixes a worker's output when it relays it.
  expect((await shimmy.ended).stderr.match(/.*-preloaded/g)).toEqual([
    expect.stringContaining("[worker 1 stderr]"),
  ]);
});

test("the binary runs in a Japanese locale, and decodes a Shift JIS request", async () => {
  const env = { LC_ALL: "ja_JP.UTF-8", TZ: "Asia/Tokyo" };
  const shimmy = startProgram(BINARY, [...LOOPBACK_FLAGS, ...EXAMPLE_FUNCTION], { env });
  const [, url] = await shimmy.waitForOutput(/listening on (\S+)/);
  // The response is a full-width space (0x81 0x40 in Shift JIS) followed by "1". The function ignores the
  // space only if shimmy has decoded it correctly.
  const body = Buffer.from('{"response":"\x81\x401","answer":1}', "latin1");
  const response = await fetch(url, {
    method: "POST",
    body,
    // Only the charset matters here, so the media type is a dummy.
    headers: { "content-type": "a/b; charset=shift_jis" },
  });
  expect((await response.json()).result.is_correct).toBe(true);
});

test.each([
  [
    "TypeScript",
    "evaluation.ts",
    "export default (response: string): boolean => response === format(1234.5);",
  ],
  ["top-level await", "evaluation.mjs", "await 0; export default (response) => response === format(1234.5);"],
])(
  "the binary runs a function that uses %s and German number formats, with no Node on PATH",
  async (_, fileName, source) => {
    const cwd = temporaryFolder();
    writeFileSync(join(cwd, fileName), `const { format } = new Intl.NumberFormat("de");\n${source}`);
    // No command is given, so shimmy finds the function's file in the working directory.
    const shimmy = startProgram(BINARY, LOOPBACK_FLAGS, { cwd, env: { PATH: "" } });
    expect(await postAndGetResult(shimmy, { response: "1.234,5", answer: 1 })).toEqual({ is_correct: true });
  },
);

// `isMissing` runs a command and checks whether it fails, so `ls` tests that the library exists.
test.skipIf(
  isMissing("qemu-aarch64", "--version") || isMissing("ls", `${ARM64_LIBRARIES}/lib/libstdc++.so.6`),
)("the arm64 binary serves a request under qemu-user", { timeout: 600_000 }, async () => {
  // This builds the arm64 binary.
  await run(process.execPath, [join(root, "tooling/src/binary/main.ts"), "linux-arm64"]);
  const binary = join(dirname(BINARY), "shimmy-linux-arm64");
  const shimmy = startProgram("qemu-aarch64", [
    "-L",
    ARM64_LIBRARIES,
    binary,
    ...LOOPBACK_FLAGS,
    ...EXAMPLE_FUNCTION,
  ]);
  expect(await postAndGetResult(shimmy, LARGE_REQUEST)).toMatchObject({ is_correct: true });
});

test("a JavaScript handler can run a program with process.execPath or child_process.fork", async () => {
  const cwd = createFolderWith({
    "evaluation.mjs": `
      import { execFileSync, execSync, fork } from "node:child_process";
      import { once } from "node:events";
      const options = { env: {}, encoding: "utf8" };
      export default async () => ({
        is_correct: true,
        outputs: [
          execFileSync(process.execPath, ["--max-old-space-size=64", "-p", "6 * 7"], options),
          execFileSync(process.argv[0], ["--input-type=module"], { ...options, input: "console.log(await 1)" }),
          execSync(\`"\${process.execPath}" student.cjs serve\`, options),
          (await once(fork("student.cjs", ["forked"]), "message"))[0],
        ],
      });`,
    "student.cjs":
      "(process.send?.bind(process) ?? console.log)(require.main === module && process.argv[2]);",
  });
  const shimmy = startProgram(BINARY, LOOPBACK_FLAGS, { cwd, env: { TMPDIR: temporaryFolder() } });
  expect(await postAndGetResult(shimmy, { response: 1, answer: 1 })).toEqual({
    is_correct: true,
    outputs: ["42\n", "1\n", "serve\n", "forked"],
  });
});

test("a handler gives no mark if it needs process.execPath, and Node cannot be copied", async () => {
  const cwd = createFolderWith({
    "evaluation.mjs": "export default () => { try { return !process.execPath; } catch { return false; } };",
  });
  const flags = [...LOOPBACK_FLAGS, "--env", `TMPDIR=${join(cwd, "evaluation.mjs")}`];
  const shimmy = startProgram(BINARY, flags, { cwd });
  expect(await postAndGetResult(shimmy, { response: 1, answer: 1 })).toMatchObject({
    error: { code: "FUNCTION_CRASHED" },
  });
  await shimmy.waitForOutput(/process\.execPath needs a copy of Node/);
});
