// Writes each of the protocol's JSON Schemas to a file in dist/schemas, for SDKs in other languages.
import { mkdirSync, writeFileSync } from "node:fs";
import * as muedSchemas from "../src/mued/schemas.ts";
import * as messageSchemas from "../src/schemas.ts";
import * as sdkSchemas from "../src/sdk/schemas.ts";

const folder = new URL("../dist/schemas/", import.meta.url);
mkdirSync(folder, { recursive: true });
for (const [title, schema] of Object.entries({ ...messageSchemas, ...muedSchemas, ...sdkSchemas })) {
  // The modules also export helper functions and upper-case constants, which are not schemas.
  if (typeof schema !== "object" || title === title.toUpperCase()) continue;
  // For example, EvalRequest becomes eval-request.
  const name = title.replace(/\B[A-Z]/g, "-$&").toLowerCase();
  const document = { $schema: "https://json-schema.org/draft/2020-12/schema", title, ...schema };
  writeFileSync(new URL(`${name}.json`, folder), `${JSON.stringify(document, null, 2)}\n`);
}
