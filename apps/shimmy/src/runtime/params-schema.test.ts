import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, run, temporaryFolder } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import { BUNDLE } from "../../test/serve.ts";

test("shimmy check warns about each unknown JSON Schema keyword in --params-schema, and still passes", async () => {
  const file = join(temporaryFolder(), "schema.json");
  // The schema has two mistakes. `atol` is a parameter's name and belongs under `properties`, and
  // `additionalproperties` should have a capital P.
  writeFileSync(file, '{"title":"Parameters","atol":{"type":"number"},"additionalproperties":false}');
  const functionArgs = ["--", process.execPath, join(root, "examples/json-rpc/function.mjs")];
  const output = await run(process.execPath, [
    BUNDLE,
    "check",
    "--json",
    "--params-schema",
    file,
    ...functionArgs,
  ]);
  const { passed, findings } = JSON.parse(output);
  expect(passed).toBe(true);
  expect(findings.filter(({ level }) => level === "warning")).toEqual([
    { topic: "params schema", level: "warning", message: expect.stringContaining('"atol"') },
    { topic: "params schema", level: "warning", message: expect.stringContaining('"additionalproperties"') },
  ]);
});
