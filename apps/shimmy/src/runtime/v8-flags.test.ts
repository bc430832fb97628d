import { startNode } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { COMPILER_FLAGS, HEAP_FLAGS } from "./v8-flags.ts";

test("the project uses Node 24, for which the V8 flags were tuned, and Node accepts the flags", async () => {
  expect(process.versions.node).toMatch(/^24\./);
  const flags = `${HEAP_FLAGS} ${COMPILER_FLAGS}`.split(" ");
  expect(await startNode([...flags, "--eval", ""]).ended).toMatchObject({ status: 0, stderr: "" });
});
