// Checks that a CommonJS program gets the built package's types when it imports the package by name.
// src/schemas.test.ts type-checks this file, which is never run.
import { type EvalResult, readRequest } from "@shimmy/protocol";
import { byteLength } from "@shimmy/protocol/internal";
import { MUED_VERSIONS } from "@shimmy/protocol/mued";
import { ParamsSchema } from "@shimmy/protocol/params-schema";

readRequest("eval", { response: byteLength([]), answer: MUED_VERSIONS[0] }).params satisfies object;
new ParamsSchema(new Uint8Array()).warnings satisfies readonly string[];

// @ts-expect-error This would compile if the types had resolved to `any`.
({ is_correct: "yes" }) satisfies EvalResult;
