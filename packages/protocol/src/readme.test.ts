// Checks the examples and the table of schemas in this package's README.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { run, startNode } from "@shimmy/tooling/testing";
import { expect, test } from "vitest";
import * as protocol from "./index.ts";
import { EvaluateRequest } from "./mued/index.ts";

const cwd = join(import.meta.dirname, "..");
const readme = readFileSync(join(cwd, "README.md"), "utf8");
const codeBlocksIn = (language) =>
  [...readme.matchAll(new RegExp(`^\`\`\`${language}\\b[^\\n]*\\n(.*?)^\`\`\``, "gms"))].map(
    ([, code]) => code,
  );
const [sdkExample, casesExample] = codeBlocksIn("js");

test("the README's example SDK replies to calls on stdio", async () => {
  const calls = [
    ["shimmy/ping", {}],
    ["eval", { response: " 2 ", answer: "2", params: {} }],
    ["preview", { response: " 2 ", params: {} }],
    ["healthcheck", {}],
    ["eval", { response: 1 }],
  ].map(([method, request], id) => JSON.stringify({ jsonrpc: "2.0", id, method, params: [request] }));
  const { child, ended } = startNode(["--input-type=module", "--eval", sdkExample], { cwd });
  // The first call has a Content-Length header, which the SDK must skip. The length includes the newline.
  child.stdin.end(`Content-Length: ${calls[0].length + 1}\r\n\r\n${calls.join("\n")}\n`);

  const { status, stdout, stderr } = await ended;
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  // In JSON-RPC, -32601 is "method not found" and -32602 is "invalid params". The example implements only
  // `eval` and `preview`, and the last call has no `answer`.
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { id: 0, error: { code: -32601 } },
    { id: 1, result: { is_correct: true } },
    { id: 2, result: { preview: "2" } },
    { id: 3, error: { code: -32601 } },
    { id: 4, error: { code: -32602 } },
  ]);
});

test("the README's applyCases example prints the output that the README shows", async () => {
  const output = await run(process.execPath, ["--input-type=module", "--eval", casesExample], { cwd });
  expect(output).toBe(codeBlocksIn("text")[0]);
});

/** The rows of the README's table of schemas, as pairs of an export's name and its JSON file. */
const schemaFiles = [...readme.matchAll(/^\| `(\w+)` \| `([\w-]+\.json)` \|/gm)].map(([, name, file]) => [
  name,
  file,
]);

test("the README lists every schema, and each JSON file matches its export", () => {
  // The schemas are the only exports that are objects.
  const schemas = Object.entries({ ...protocol, EvaluateRequest }).filter(
    ([, value]) => typeof value === "object",
  );
  for (const [name, schema] of schemas) {
    const file = new Map(schemaFiles).get(name);
    const published = createRequire(import.meta.url)(`@shimmy/protocol/schemas/${file}`);
    expect(published).toEqual({ $schema: expect.any(String), title: name, ...schema });
  }
  expect(schemaFiles.map(([name]) => name).sort()).toEqual(schemas.map(([name]) => name).sort());
});
