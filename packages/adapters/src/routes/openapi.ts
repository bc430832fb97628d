// The OpenAPI 3.1 document for the whole API. It reuses the schemas that validate requests and results.
// `/evaluate`, `/chat` and their health routes implement µEd, an API specification for educational services.
import { EvalRequest, EvalResult, HealthcheckResult, PreviewRequest, PreviewResult } from "@shimmy/protocol";
import { json, mergeObjects, NullAnswerEvalRequest, paramsComponents } from "@shimmy/protocol/internal";
import { ChatRequest, ChatResult, EvaluateRequest, MUED_VERSIONS } from "@shimmy/protocol/mued";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import { STATUS_BY_ERROR_CODE } from "./error-response.ts";

const STRING = { type: "string" };
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
/** Builds an object schema in which every property is required, except for those named in `optional`. */
const object = (properties: object, ...optional: string[]) => ({
  type: "object",
  required: Object.keys(properties).filter((name) => !optional.includes(name)),
  properties,
});
const jsonContent = (schema: object, example?: object) => ({ "application/json": { schema, example } });
const header = (name: string, description: string, schema: object) => ({
  in: "header",
  name,
  description,
  schema,
});

const ERROR_CODE = { enum: Object.keys(STATUS_BY_ERROR_CODE) };
const FIELD_ERRORS = { type: "object", additionalProperties: { type: "array", items: STRING } };
const VENDOR_EXTENSIONS = {
  description:
    "If the request has configuration.vendorExtensions.x-lf (the Lambda Feedback platform's extension), this object has an x-lf field too. For a marked submission, x-lf repeats responseLatex, responseSimplified and matchedCase. For a preview, x-lf repeats preSubmissionFeedback.",
};
const RESULT_SCHEMA_NAMES = {
  eval: "EvalResult",
  preview: "PreviewResult",
  healthcheck: "HealthcheckResult",
};

const SCHEMAS = {
  ...{ EvalResult, PreviewResult, HealthcheckResult },
  ...{ ChatRequest, ChatResult },
  Error: object({
    error: object(
      {
        message: STRING,
        code: ERROR_CODE,
        fields: FIELD_ERRORS,
        hint: STRING,
        error_thrown: { type: "object" },
      },
      "fields",
      "hint",
      "error_thrown",
    ),
  }),
  MuedError: object({
    title: STRING,
    message: STRING,
    code: ERROR_CODE,
    details: object({ fields: FIELD_ERRORS }, "fields"),
  }),
  Feedback: {
    anyOf: [
      object(
        {
          awardedPoints: { enum: [0, 1] },
          message: { type: ["string", "null"] },
          responseLatex: {},
          responseSimplified: {},
          matchedCase: {
            description: "The index, from 0, of the alternative answer in params.cases that matched.",
          },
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

const REQUEST_ID_HEADER = header(
  "X-Request-Id",
  "Identifies the request in the log, and is echoed back.",
  STRING,
);
const VERSION_HEADER = header(
  "X-Api-Version",
  `The version of the µEd API to use. The default is ${MUED_VERSIONS[0]}.`,
  {
    enum: MUED_VERSIONS,
  },
);
const STREAM_CONTENT = { "text/event-stream": { schema: STRING } };

/** Describes one error response for each HTTP status. The description lists that status's error codes. */
function errorResponses(schema: object, ...statuses: number[]) {
  const codesWithStatus = (status: number) =>
    Object.entries(STATUS_BY_ERROR_CODE).flatMap(([code, codeStatus]) =>
      codeStatus === status ? [code] : [],
    );
  return Object.fromEntries(
    statuses.map((status) => [
      status,
      { description: codesWithStatus(status).join(", "), content: jsonContent(schema) },
    ]),
  );
}

/** Describes a GET route that needs no API key and never calls the evaluation function. */
function probePath(operationId: string, summary: string, schema: object, ...errorStatuses: number[]) {
  const responses = {
    200: { description: "OK", content: jsonContent(schema) },
    ...errorResponses(ref("Error"), ...errorStatuses),
  };
  return { get: { operationId, summary, security: [], responses } };
}

function muedPostPath(operationId: string, summary: string, requestContent: object, resultSchema: object) {
  const description = `The result. If the request has Accept: text/event-stream and X-Api-Version: ${MUED_VERSIONS[1]}, this is a stream of progress events that ends with the result.`;
  const responses = {
    200: { description, content: { ...jsonContent(resultSchema), ...STREAM_CONTENT } },
    ...errorResponses(ref("MuedError"), 400, 401, 406, 413, 415, 422, 500, 501, 503, 504),
  };
  const requestBody = { required: true, content: requestContent };
  return {
    post: { operationId, summary, parameters: [VERSION_HEADER, REQUEST_ID_HEADER], requestBody, responses },
  };
}

function muedHealthPath(operationId: string, summary: string, ...errorStatuses: number[]) {
  const responses = {
    200: { description: "The status is OK or DEGRADED.", content: jsonContent(ref("Health")) },
    ...errorResponses(ref("MuedError"), 401, 406, ...errorStatuses),
    // A health report whose status is UNAVAILABLE is also sent as a 503.
    ...errorResponses({ anyOf: [ref("Health"), ref("MuedError")] }, 503),
  };
  return { get: { operationId, summary, parameters: [VERSION_HEADER, REQUEST_ID_HEADER], responses } };
}

const COMMAND_OPERATION = {
  operationId: "runCommand",
  summary:
    "Run the eval, preview or healthcheck command. A POST to an unlisted path is treated as a POST to /.",
  description:
    "A GET with a command header is treated as a POST. Without that header, a body that has messages and no response is treated as a POST to /chat.",
  parameters: [
    header(
      "command",
      "The command to run. The default is eval, which marks a student's response. grade is an alias of eval.",
      {
        enum: [...Object.keys(RESULT_SCHEMA_NAMES), "grade"],
      },
    ),
    REQUEST_ID_HEADER,
  ],
  requestBody: {
    description: "An EvalRequest for eval, and a PreviewRequest for preview. healthcheck needs no body.",
    content: jsonContent(
      { anyOf: [ref("EvalRequest"), ref("PreviewRequest")] },
      { response: "9.8", answer: 9.81 },
    ),
  },
  responses: {
    200: {
      description: "The function's result.",
      content: jsonContent({
        oneOf: Object.entries(RESULT_SCHEMA_NAMES).map(([name, result]) =>
          object({ command: { const: name }, result: ref(result) }),
        ),
      }),
    },
    ...errorResponses(ref("Error"), 400, 401, 413, 415, 422, 500, 503, 504),
  },
};

const SECURITY_SCHEMES = {
  key: { type: "apiKey", in: "header", name: "api-key" },
  bearer: { type: "http", scheme: "bearer" },
};

/**
 * Returns the document as JSON text. `version` is shimmy's version, and `paramsSchema` is the evaluation
 * function's schema for a request's `params`. That schema is inserted as text, so that its numbers stay
 * exactly as written.
 */
export function openApiDocument(
  version = "0",
  requiresAuth = false,
  paramsSchema?: ParamsSchema,
  allowNullAnswer = false,
): Uint8Array {
  const requests = requestSchemas(allowNullAnswer);
  const schemas = paramsSchema
    ? schemasWithParams(requests, paramsSchema)
    : json.from({ ...requests, ...SCHEMAS });
  const components = json`{"components":{"schemas":${schemas},"securitySchemes":${json.from(SECURITY_SCHEMES)}}}`;
  return mergeObjects(json.from(describeApi(version, requiresAuth)), Buffer.concat(components));
}

function requestSchemas(allowNullAnswer: boolean) {
  const description = allowNullAnswer
    ? "Without a task.referenceSolution, the function is called with the answer null."
    : "task.referenceSolution is required, except for a preview.";
  return {
    EvalRequest: allowNullAnswer ? NullAnswerEvalRequest : EvalRequest,
    PreviewRequest,
    EvaluateRequest: { ...EvaluateRequest, description },
  };
}

/** Returns all the schemas, plus the function's schema for `params`, which the requests then refer to. */
function schemasWithParams(plain: ReturnType<typeof requestSchemas>, { text }: ParamsSchema): Uint8Array {
  const withParams = ({ properties, ...request }: { properties: { params: object } }) => ({
    ...request,
    properties: { ...properties, params: { ...properties.params, allOf: [ref("Params")] } },
  });
  const requests = {
    EvalRequest: withParams(plain.EvalRequest),
    PreviewRequest: withParams(plain.PreviewRequest),
    // In the µEd API (`/evaluate`), params are merged from several fields, so no single field has to match
    // the schema.
    EvaluateRequest: {
      ...plain.EvaluateRequest,
      description: `${plain.EvaluateRequest.description} The function's params are configuration.params, merged with those in configuration.vendorExtensions.x-lf. The merged object must match the Params schema.`,
    },
  };
  return mergeObjects(json.from({ ...requests, ...SCHEMAS }), paramsComponents(text, "Params"));
}

function describeApi(version: string, requiresAuth: boolean): object {
  const okBody = object({ status: { const: "ok" } });
  const evaluateExample = {
    submission: { type: "MATH", content: { expression: "9.8" } },
    task: { referenceSolution: { expression: "9.81" } },
  };
  const chatExample = { messages: [{ role: "USER", content: "Can I have a hint?" }] };
  const feedback = { type: "array", items: ref("Feedback") };
  return {
    openapi: "3.1.0",
    info: {
      title: "shimmy",
      version,
      description:
        "Serves an evaluation function, which marks a student's response, through two APIs. POST / is shimmy's own API. /evaluate and /chat follow µEd, an API specification for educational services.",
    },
    // A relative URL is resolved against this document's URL, so it stays correct if a gateway adds a path
    // prefix.
    servers: [{ url: "." }],
    security: requiresAuth ? [{ key: [] }, { bearer: [] }] : [],
    paths: {
      "/": { post: COMMAND_OPERATION },
      "/health": probePath("health", "Whether shimmy is running.", okBody),
      "/ready": probePath("ready", "Whether the function can accept requests.", okBody, 503),
      "/metrics": {
        get: {
          operationId: "metrics",
          summary: "Metrics for Prometheus.",
          responses: {
            200: { description: "OK", content: { "text/plain": { schema: STRING } } },
            ...errorResponses(ref("Error"), 401),
          },
        },
      },
      "/openapi.json": probePath("openApi", "This document.", { type: "object" }),
      "/evaluate": muedPostPath(
        "evaluate",
        "Mark or preview a submission.",
        jsonContent(ref("EvaluateRequest"), evaluateExample),
        feedback,
      ),
      "/evaluate/health": muedHealthPath("evaluateHealth", "Run the function's healthcheck."),
      "/chat": muedPostPath(
        "chat",
        "Reply to a conversation.",
        jsonContent(ref("ChatRequest"), chatExample),
        ref("ChatResult"),
      ),
      "/chat/health": muedHealthPath(
        "chatHealth",
        "Report the function's chat capabilities.",
        422,
        500,
        501,
        504,
      ),
    },
  };
}
