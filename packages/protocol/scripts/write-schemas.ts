// Writes each schema as a JSON file, for SDKs in other languages.
import { mkdirSync, writeFileSync } from "node:fs";
import * as mued from "../src/mued/schemas.ts";
import * as schemas from "../src/schemas.ts";

const folder = new URL("../dist/schemas/", import.meta.url);
mkdirSync(folder, { recursive: true });
for (const [title, schema] of Object.entries({ ...schemas, ...mued })) {
  if (!/(Request|Result)$/.test(title) || typeof schema !== "object") continue;
  const name = title.replace(/\B[A-Z]/g, "-$&").toLowerCase();
  const document = { $schema: "https://json-schema.org/draft/2020-12/schema", title, ...schema };
  writeFileSync(new URL(`${name}.json`, folder), `${JSON.stringify(document, null, 2)}\n`);
}
