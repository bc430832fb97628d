import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { SMALL_FILE_BYTES } from "../process/private-folder.ts";
import { readResponse, writeRequest } from "./call-files.ts";

const createFiles = (text = "{}", path = temporaryFolder()) => writeRequest({ path }, [Buffer.from(text)]);

test.each([10, SMALL_FILE_BYTES + 1])("files of %i bytes are written and read whole", async (size) => {
  const text = "0123456789".repeat(size).slice(0, size);
  const files = await createFiles(text);
  expect(readFileSync(files.request, "utf8")).toBe(`${text}\n`);
  expect(await readResponse(files, size)).toHaveLength(0);
  writeFileSync(files.response, text);
  expect(String(await readResponse(files, size))).toBe(text);
  await expect(readResponse(files, size - 1)).rejects.toMatchObject({ name: "ShimmyError" });
});

test("an earlier call's response file is never reused", async () => {
  const folder = temporaryFolder();
  const files = await createFiles("{}", folder);
  rmSync(files.request);
  await expect(createFiles("{}", folder)).rejects.toMatchObject({ code: "EEXIST" });
});

test.skipIf(process.platform === "win32").each([
  ["nothing", () => {}],
  ["a folder", ({ response }) => mkdirSync(response)],
  ["a link to another file", ({ request, response }) => symlinkSync(request, response)],
  ["a FIFO", ({ response }) => execFileSync("mkfifo", [response])],
])("a response file that is replaced by %s counts as empty", async (_, replace) => {
  const files = await createFiles();
  rmSync(files.response);
  replace(files);
  expect(await readResponse(files, 100)).toHaveLength(0);
});
