import { execFileSync } from "node:child_process";
import { createReadStream, existsSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test, vi } from "vitest";
import { RecordFile } from "./record-file.ts";

const IS_LINUX = process.platform === "linux";
const newPath = () => join(temporaryFolder(), "record.jsonl");

async function openRecord(path, maxBytes = Infinity) {
  const dropped = {};
  const onDrop = (lines, reason) => {
    dropped[reason] = (dropped[reason] ?? 0) + lines;
  };
  const file = await RecordFile.open({ path, maxBytes, onDrop });
  const append = (...lines) => {
    for (const line of lines) file.append(Buffer.from(`${line}\n`));
  };
  return { append, close: () => file.close(), dropped };
}

test("a line that a crash cut off does not spoil the next one", async () => {
  const path = newPath();
  writeFileSync(path, "whole\ncut");
  const { append, close } = await openRecord(path);
  append("a", "b");
  await close();
  expect(readFileSync(path, "utf8")).toBe("whole\ncut\na\nb\n");
});

test.runIf(IS_LINUX)("a new file and an existing one are readable only by their owner", async () => {
  const [created, existing] = [newPath(), newPath()];
  writeFileSync(existing, "", { mode: 0o644 });
  for (const path of [created, existing]) {
    await (await openRecord(path)).close();
    expect(statSync(path).mode & 0o777).toBe(0o600);
  }
});

test("a file at its limit drops lines, until it is renamed", async () => {
  const path = newPath();
  const { append, close, dropped } = await openRecord(path, 5);
  append("a", "b", "c", "d");
  await vi.waitUntil(() => readFileSync(path, "utf8") !== "", 10_000);
  renameSync(path, `${path}.1`);
  append("e");
  await close();
  expect([`${path}.1`, path].map((file) => readFileSync(file, "utf8"))).toEqual(["a\nb\n", "e\n"]);
  expect(dropped).toEqual({ size_limit: 2 });
});

test.runIf(existsSync("/dev/full"))("a full disk drops lines", async () => {
  const { append, close, dropped } = await openRecord("/dev/full");
  append("a", "b", "c");
  await close();
  expect(dropped).toEqual({ write_error: 3 });
});

test.runIf(IS_LINUX)(
  "a stalled disk holds up a bounded number of lines, which are written whole",
  async () => {
    const path = newPath();
    execFileSync("mkfifo", [path]);
    const { append, close, dropped } = await openRecord(path);
    const line = "x".repeat(2 ** 20 - 1);
    append(...Array(40).fill(line));
    expect(dropped).toEqual({ slow_disk: 8 });
    const [written] = await Promise.all([text(createReadStream(path)), close()]);
    expect(written.split("\n").map(({ length }) => length)).toEqual([...Array(32).fill(line.length), 0]);
    expect(dropped).toEqual({ slow_disk: 8 });
  },
);
