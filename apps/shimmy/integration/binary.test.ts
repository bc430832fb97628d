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

const EXAMPLE_FUNCTION = ["--", process.execPath, join(root, "examples/json-rpc/function.mjs")];
const ARM64_LIBRARIES = "/usr/aarch64-linux-gnu";

test("SHA256SUMS lists the binary's checksum", () => {
  const hash = createHash("sha256").update(readFileSync(BINARY)).digest("hex");
  expect(readFileSync(join(dirname(BINARY), "SHA256SUMS"), "utf8")).toContain(
    `${hash}  ${basename(BINARY)}\n`,
  );
});

test("NODE_OPTIONS applies to the evaluation function, but not to shimmy itself", async () => {
  const env = { NODE_OPTIONS: "--import=data:text/javascript,console.error(process.pid+'-preloaded')" };
  const shimmy = startProgram(BINARY, [...LOOPBACK_FLAGS, ...EXAMPLE_FUNCTION], { env });
  // shimmy parses a request over 256 KiB on a worker thread, which must ignore NODE_OPTIONS too.
  expect(await postAndGetResult(shimmy, { response: "1".padEnd(300_000), answer: 1 })).toMatchObject({
    is_correct: true,
  });
  await shimmy.stop();
  expect((await shimmy.ended).stderr.match(/.*-preloaded/g)).toEqual([
    expect.stringContaining("[worker 1 stderr]"),
  ]);
});

test("the binary runs in a Japanese locale, and decodes a Shift JIS request", async () => {
  const env = { LC_ALL: "ja_JP.UTF-8", TZ: "Asia/Tokyo" };
  const shimmy = startProgram(BINARY, [...LOOPBACK_FLAGS, ...EXAMPLE_FUNCTION], { env });
  const [, url] = await shimmy.waitForOutput(/listening on (\S+)/);
  // The bytes 0x81 0x40 are a full-width space in Shift JIS.
  const body = Buffer.from('{"response":"\x81\x401","answer":1}', "latin1");
  const response = await fetch(url, {
    method: "POST",
    body,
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
  async (_, name, source) => {
    const cwd = temporaryFolder();
    writeFileSync(join(cwd, name), `const { format } = new Intl.NumberFormat("de");\n${source}`);
    const shimmy = startProgram(BINARY, LOOPBACK_FLAGS, { cwd, env: { PATH: "" } });
    expect(await postAndGetResult(shimmy, { response: "1.234,5", answer: 1 })).toEqual({ is_correct: true });
  },
);

test.skipIf(
  isMissing("qemu-aarch64", "--version") || isMissing("ls", `${ARM64_LIBRARIES}/lib/libstdc++.so.6`),
)("the arm64 binary serves a request under qemu-user", { timeout: 600_000 }, async () => {
  await run(process.execPath, [join(root, "tooling/src/binary/main.ts"), "linux-arm64"]);
  const binary = join(dirname(BINARY), "shimmy-linux-arm64");
  const shimmy = startProgram("qemu-aarch64", [
    "-L",
    ARM64_LIBRARIES,
    binary,
    ...LOOPBACK_FLAGS,
    ...EXAMPLE_FUNCTION,
  ]);
  expect(await postAndGetResult(shimmy, { response: "1".padEnd(300_000), answer: 1 })).toMatchObject({
    is_correct: true,
  });
});
