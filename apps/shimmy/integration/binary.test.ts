import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import {
  BINARY,
  isMissing,
  ON_LOOPBACK,
  resultFrom,
  root,
  run,
  startProgram,
  temporaryFolder,
} from "@shimmy/tooling/testing";
import { expect, test } from "vitest";

const EXAMPLE = ["--", process.execPath, join(root, "examples/json-rpc/function.mjs")];
const ARM64_LIBRARIES = "/usr/aarch64-linux-gnu";

test("its checksum is listed beside it", () => {
  const hash = createHash("sha256").update(readFileSync(BINARY)).digest("hex");
  expect(readFileSync(join(dirname(BINARY), "SHA256SUMS"), "utf8")).toContain(
    `${hash}  ${basename(BINARY)}\n`,
  );
});

test("NODE_OPTIONS reaches the function, and not shimmy", async () => {
  const env = { NODE_OPTIONS: "--import=data:text/javascript,console.error(process.pid+'-preloaded')" };
  const shimmy = startProgram(BINARY, [...ON_LOOPBACK, ...EXAMPLE], { env });
  // The request is large enough to be parsed on a worker thread, which has its own Node options.
  expect(await resultFrom(shimmy, { response: "1".padEnd(300_000), answer: 1 })).toMatchObject({
    is_correct: true,
  });
  await shimmy.stop();
  expect((await shimmy.ended).stderr.match(/.*-preloaded/g)).toEqual([
    expect.stringContaining("[worker 1 stderr]"),
  ]);
});

test("it runs in any locale, and reads legacy charsets", async () => {
  const env = { LC_ALL: "ja_JP.UTF-8", TZ: "Asia/Tokyo" };
  const shimmy = startProgram(BINARY, [...ON_LOOPBACK, ...EXAMPLE], { env });
  const [, url] = await shimmy.prints(/listening on (\S+)/);
  // These two bytes are a full-width space in Shift JIS.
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
])("it runs a handler with %s and all of Intl, with no other Node", async (_, name, source) => {
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, name), `const { format } = new Intl.NumberFormat("de");\n${source}`);
  const shimmy = startProgram(BINARY, ON_LOOPBACK, { cwd, env: { PATH: "" } });
  expect(await resultFrom(shimmy, { response: "1.234,5", answer: 1 })).toEqual({ is_correct: true });
});

test.skipIf(
  isMissing("qemu-aarch64", "--version") || isMissing("ls", `${ARM64_LIBRARIES}/lib/libstdc++.so.6`),
)("the arm64 binary answers under qemu-user", { timeout: 600_000 }, async () => {
  await run(process.execPath, [join(root, "tooling/src/binary/main.ts"), "linux-arm64"]);
  const binary = join(dirname(BINARY), "shimmy-linux-arm64");
  const shimmy = startProgram("qemu-aarch64", ["-L", ARM64_LIBRARIES, binary, ...ON_LOOPBACK, ...EXAMPLE]);
  expect(await resultFrom(shimmy, { response: "1".padEnd(300_000), answer: 1 })).toMatchObject({
    is_correct: true,
  });
});
