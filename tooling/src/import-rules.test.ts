import { expect, test } from "vitest";
import { findImportErrors } from "./import-rules.ts";

test.each([
  ["packages/adapters", 'import { startPool } from "@shimmy/worker-pool";', "not allowed to depend"],
  ["packages/transports", 'import type {\n  A,\n} from "@shimmy/adapters";', "not allowed to depend"],
  ["packages/adapters", 'const ws = await import("@shimmy/transports/ws");', "not allowed to depend"],
  ["apps/shimtest", 'export { json } from "@shimmy/protocol";', "not allowed to depend"],
  ["packages/protocol", 'import "node:fs";', "only TypeBox"],
  ["packages/transports", 'import { spawn } from "node:child_process";', "must not start processes"],
  ["packages/adapters", 'import { a } from "../../protocol/src/index.ts";', "by its name"],
])("in %s, the statement %j is reported as a forbidden import", (folder, source, error) => {
  expect(findImportErrors(folder, "src/index.ts", source)).toEqual([expect.stringContaining(error)]);
});

test.each([
  ["packages/worker-pool", 'import { loadTransport } from "@shimmy/transports";'],
  ["packages/protocol", 'import * as Type from "typebox/type";'],
  ["apps/shimmy", 'import manifest from "../package.json" with { type: "json" };'],
])("in %s, the statement %j is allowed", (folder, source) => {
  expect(findImportErrors(folder, "src/index.ts", source)).toEqual([]);
});

test("the runtime may not import the tools, but the tools may import the runtime", () => {
  const check = (file, specifier) => findImportErrors("apps/shimmy", file, `import "${specifier}";`);
  expect(check("src/runtime/a.ts", "../tools/b.ts")).toEqual([expect.stringContaining("must not depend")]);
  expect(check("src/tools/b.ts", "../runtime/a.ts")).toEqual([]);
});
