// The whole API as OpenAPI 3.1. Requests and results are the very schemas that validate them.
import { EvalRequest, EvalResult, HealthcheckResult, PreviewRequest, PreviewResult } from "@shimmy/protocol";
import { ChatRequest, ChatResult, EvaluateRequest, MUED_VERSIONS } from "@shimmy/protocol/mued";
import { STATUSES } from "./error-response.ts";

const TEXT = { type: "string" };
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const object = (properties: object, ...optional: string[]) => ({
  type: "object",
  required: Object.keys(properties).filter((name) => !optional.includes(name)),
  properties,
});
const asJson = (schema: object, example?: object) => ({ "application/json": { schema, example } });
const header = (name: string, description: string, schema: object) => ({
  in: "header",
  name,
  description,
  schema,
});

const CODE = { enum: Object.keys(STATUSES) };
const FIELDS = { type: "object", additionalProperties: { type: "array", items: TEXT } };
const VENDOR_EXTENSIONS = {
  description: "If the request has the extension x-lf, the details are repeated under that key.",
};
const RESULTS = { eval: "EvalResult", preview: "PreviewResult", healthcheck: "HealthcheckResult" };

const SCHEMAS = {
  ...{ EvalRequest, PreviewRequest, EvalResult, PreviewResult, HealthcheckResult },
  ...{ EvaluateRequest, ChatRequest, ChatResult },
  Error: object({
    error: object(
      { message: TEXT, code: CODE, fields: FIELDS, error_thrown: { type: "object" } },
      "fields",
      "error_thrown",
    ),
  }),
  MuedError: object({
    title: TEXT,
    message: TEXT,
    code: CODE,
    details: object({ fields: FIELDS }, "fields"),
  }),
  Feedback: {
    anyOf: [
      object(
        {
          awardedPoints: { enum: [0, 1] },
          message: { type: ["string", "null"] },
          responseLatex: {},
          responseSimplified: {},
          matchedCase: { description: "The index of the case that matched." },
          vendorExtensions: VENDOR_EXTENSIONS,
        },
        "matchedCase",
        "vendorExtensions",
      ),
      object(
        { preSubmissionFeedback: ref("PreviewResult"), vendorExtensions: VENDOR_EXTENSIONS },
        "vendorExtensions",
      ),
    ],
  },
  Health: object({ status: { enum: ["OK", "DEGRADED", "UNAVAILABLE"] }, capabilities: { type: "object" } }),
};

const REQUEST_ID = header("X-Request-Id", "Marks the request in the log, and is echoed.", TEXT);
const VERSION = header("X-Api-Version", `The µEd version. The default is ${MUED_VERSIONS[0]}.`, {
  enum: MUED_VERSIONS,
});
const STREAM = { "text/event-stream": { schema: TEXT } };

function errors(schema: object, ...statuses: number[]) {
  const codesOf = (status: number) =>
    Object.entries(STATUSES).flatMap(([code, its]) => (its === status ? [code] : []));
  return Object.fromEntries(
    statuses.map((status) => [status, { description: codesOf(status).join(", "), content: asJson(schema) }]),
  );
}

function probe(operationId: string, summary: string, schema: object, ...failures: number[]) {
  const responses = {
    200: { description: "OK", content: asJson(schema) },
    ...errors(ref("Error"), ...failures),
  };
  return { get: { operationId, summary, security: [], responses } };
}

function muedPost(operationId: string, summary: string, request: object, result: object) {
  const description = `The result. With Accept: text/event-stream and version ${MUED_VERSIONS[1]}, a stream of steps.`;
  const responses = {
    200: { description, content: { ...asJson(result), ...STREAM } },
    ...errors(ref("MuedError"), 400, 401, 406, 413, 415, 422, 500, 501, 503, 504),
  };
  const requestBody = { required: true, content: request };
  return { post: { operationId, summary, parameters: [VERSION, REQUEST_ID], requestBody, responses } };
}

function muedHealth(operationId: string, summary: string, ...failures: number[]) {
  const responses = {
    200: { description: "OK or DEGRADED", content: asJson(ref("Health")) },
    ...errors(ref("MuedError"), 401, 406, ...failures),
    ...errors({ anyOf: [ref("Health"), ref("MuedError")] }, 503),
  };
  return { get: { operationId, summary, parameters: [VERSION, REQUEST_ID], responses } };
}

const COMMANDS = {
  operationId: "runCommand",
  summary: "Run eval, preview or healthcheck. Any path that is not listed here does the same.",
  parameters: [
    header("command", "The default is eval, and grade is another name for it.", {
      enum: [...Object.keys(RESULTS), "grade"],
    }),
    REQUEST_ID,
  ],
  requestBody: {
    description: "An EvalRequest for eval, and a PreviewRequest for preview. healthcheck needs none.",
    content: asJson(
      { anyOf: [ref("EvalRequest"), ref("PreviewRequest")] },
      { response: "9.8", answer: 9.81 },
    ),
  },
  responses: {
    200: {
      description: "The function's result.",
      content: asJson({
        oneOf: Object.entries(RESULTS).map(([name, result]) =>
          object({ command: { const: name }, result: ref(result) }),
        ),
      }),
    },
    ...errors(ref("Error"), 400, 401, 413, 415, 422, 500, 503, 504),
  },
};

export function openApiDocument(version = "0", needsKey = false): object {
  const ok = object({ status: { const: "ok" } });
  const evaluation = {
    submission: { type: "MATH", content: { expression: "9.8" } },
    task: { referenceSolution: { expression: "9.81" } },
  };
  const chat = { messages: [{ role: "USER", content: "Can I have a hint?" }] };
  const feedback = { type: "array", items: ref("Feedback") };
  return {
    openapi: "3.1.0",
    info: {
      title: "shimmy",
      version,
      description: "An evaluation function, with shimmy's own API and µEd's.",
    },
    // Beside this document, whatever prefix a gateway adds.
    servers: [{ url: "." }],
    security: needsKey ? [{ key: [] }, { bearer: [] }] : [],
    paths: {
      "/": { post: COMMANDS },
      "/health": probe("health", "Whether shimmy runs.", ok),
      "/ready": probe("ready", "Whether the function can take requests.", ok, 503),
      "/metrics": {
        get: {
          operationId: "metrics",
          summary: "Metrics for Prometheus.",
          responses: {
            200: { description: "OK", content: { "text/plain": { schema: TEXT } } },
            ...errors(ref("Error"), 401),
          },
        },
      },
      "/openapi.json": probe("openApi", "This document.", { type: "object" }),
      "/evaluate": muedPost(
        "evaluate",
        "Mark or preview a submission.",
        asJson(ref("EvaluateRequest"), evaluation),
        feedback,
      ),
      "/evaluate/health": muedHealth("evaluateHealth", "Run the function's healthcheck."),
      "/chat": muedPost(
        "chat",
        "Answer a conversation.",
        asJson(ref("ChatRequest"), chat),
        ref("ChatResult"),
      ),
      "/chat/health": muedHealth("chatHealth", "What the function's chat can do.", 422, 500, 501, 504),
    },
    components: {
      schemas: SCHEMAS,
      securitySchemes: {
        key: { type: "apiKey", in: "header", name: "api-key" },
        bearer: { type: "http", scheme: "bearer" },
      },
    },
  };
}
