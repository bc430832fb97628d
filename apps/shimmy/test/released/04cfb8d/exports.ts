// A program that uses every export, field and argument that this release added. It is compiled, and imported to
// check that the values exist.
// biome-ignore-all lint/correctness/noUnusedVariables: a declaration that compiles is the assertion.
import * as adapters from "@shimmy/adapters";
import * as protocol from "@shimmy/protocol";
import * as internal from "@shimmy/protocol/internal";
import * as mued from "@shimmy/protocol/mued";
import type { ParamsSchema } from "@shimmy/protocol/params-schema";
import * as runners from "@shimmy/runners";
import * as nodeRunner from "@shimmy/runners/node";
import * as transports from "@shimmy/transports";
import * as http from "@shimmy/transports/http";
import * as ipc from "@shimmy/transports/ipc";
import * as stdio from "@shimmy/transports/stdio";
import * as tcp from "@shimmy/transports/tcp";
import * as ws from "@shimmy/transports/ws";
import * as pool from "@shimmy/worker-pool";
import { type Includes, pick } from "../assertions.ts";

// biome-ignore format: one name on each line would hide the grouping.
export const VALUES = [
  ...pick(protocol, "applyCases", "readCall", "errorBody", "errorReply", "resultReply"),
  ...pick(protocol, "ChatHealthResult", "ChatRequest", "ChatResult", "Case", "CaseWarning", "ErrorBody"),
  ...pick(protocol, "FileCall", "FileReply", "FlatCall", "RpcCall", "RpcReply"),
  ...pick(internal, "evaluateWithCases", "encodeFileCall", "encodeRpcCall", "crashError", "describeExit"),
  ...pick(internal, "parseFields", "allFields", "kindOf", "parseScalar", "readArray", "byteLength"),
  ...pick(internal, "chunksToString", "json", "mergeObjects", "paramsComponents", "invalidReplyError"),
  ...pick(internal, "parseReply", "replyTooLargeError", "parseRequest", "WorkerUsage"),
  ...pick(transports, "findTransport", "transports"),
  ...pick(stdio, "stdio"), ...pick(ipc, "ipc"), ...pick(tcp, "tcp"), ...pick(http, "http"), ...pick(ws, "ws"),
  ...pick(adapters, "createCommandHandler", "createRouter", "startHttpServer", "startProgressServer"),
  ...pick(runners, "DEFAULT_HANDLER_FILES", "discoverHandler", "HandlerError", "isSourceFile", "resolveHandler"),
  ...pick(runners, "argumentsForHandler", "NODE_RUNNER_FLAG", "nodeRunner", "pythonRunner", "findPython"),
  ...pick(nodeRunner, "serveHandler"),
];

export const SCHEMA_FILES = [
  ...["case", "case-warning", "error-body"],
  ...["file-call", "file-reply", "flat-call", "rpc-call", "rpc-reply"],
];

type EventOf<Type extends pool.PoolEvent["type"]> = Extract<pool.PoolEvent, { type: Type }>;

// Each `Pick` compiles only if the type still has those properties.
// biome-ignore format: one name on each line would hide the grouping.
type Types = [
  Includes<protocol.ErrorCode, "INVALID_SUBMISSION">,
  Pick<protocol.ErrorDetails, "returned" | "inconclusive" | "traceback" | "exceptionType" | "option">,
  Includes<protocol.ErrorDetails["option"], "maxBodyBytes" | "maxReplyBytes" | "startTimeout">,
  Includes<protocol.EvalResult, { is_correct: false; feedback: string[]; matched_case: 0; extra: 1 }>,
  Includes<protocol.Call["method"], "eval" | "preview" | "healthcheck" | "chat" | "chat/health">,
  Pick<Extract<protocol.Call, { method: "eval" }>["request"], "response" | "answer" | "params">,
  Pick<Extract<protocol.Call, { method: "preview" }>["request"], "response" | "params">,
  Pick<protocol.Case, "answer" | "feedback" | "mark" | "params">,
  Includes<protocol.Case["mark"], "0" | "1" | 0 | 1 | boolean | null>,
  Pick<protocol.CaseWarning, "case" | "message">,
  Pick<protocol.ErrorBody["error"], "message" | "code" | "fields" | "error_thrown">,
  Pick<protocol.RpcCall, "jsonrpc" | "id" | "method" | "params">,
  Includes<protocol.RpcReply, { jsonrpc: "2.0"; id: 1; result: { a: 1 } }>,
  Includes<protocol.RpcReply, { jsonrpc: "2.0"; id: null; error: { code: 1; message: ""; data: 1 } }>,
  Pick<protocol.FileCall, "command" | "params">,
  Includes<protocol.FlatCall, { $id: 1; command: "eval"; response: 1 }>,
  Includes<protocol.FileReply, { $id: 1; result: { a: 1 } } | { error: string } | { error: { message: "" } }>,
  Pick<protocol.ChatRequest, "messages" | "conversationId" | "user" | "context" | "configuration" | "callbackUrl">,
  Includes<protocol.ChatResult, { output: { role: ""; content: "" }; metadata: null }>,
  Includes<protocol.ChatHealthResult, { status: "OK" | "DEGRADED" | "UNAVAILABLE"; capabilities: null }>,
  Pick<NonNullable<mued.EvaluateRequest["configuration"]>, "params" | "vendorExtensions">,
  Pick<ParamsSchema, "warnings">,

  Includes<internal.ExitStatus, { exit_code: number } | { signal: string }>,
  Includes<internal.JsonChunks, Uint8Array[]>,
  Includes<internal.MessageFormat, "nested" | "flat">,
  Includes<internal.RequestKind, protocol.Method | "evaluate">,
  Pick<internal.Logger, "debug" | "info" | "warn" | "error" | "isLevelEnabled">,
  Pick<internal.ProgressEvent, "message" | "data">,
  Pick<internal.ProgressListener, "starting" | "report">,
  Pick<internal.ProgressEndpoint, "url" | "begin" | "end" | "close">,
  Pick<internal.ParsedResult, "text" | "fields">,
  Pick<internal.ParsedRequest, "command" | "payload" | "cases" | "callbackUrl" | "hasLfExtension">,
  Pick<internal.RawReply, "bytes" | "id" | "failure" | "parseErrorHint">,
  Pick<internal.RequestContext, "requestId" | "signal" | "deadline" | "logFields" | "usage" | "progress">,
  Pick<internal.RequestContext, "awsTraceId">,
  Pick<internal.WorkerUsage, "queueMs" | "functionMs" | "calls" | "worker">,

  Pick<transports.TransportDefinition, "name" | "address" | "supportsFlatMessages" | "needsNetwork" | "create">,
  Pick<transports.AddressDefinition, "variable" | "default" | "format" | "schemes">,
  Includes<transports.AddressDefinition["format"], "path" | "host-port" | "url">,
  Pick<transports.TransportOptions, "refusesSymlinks">,
  Pick<transports.LinkError, "hint">,

  Pick<pool.PoolOptions, "customTransport" | "warmUpCalls" | "runner" | "openProgressEndpoint" | "limits" | "onEvent">,
  Pick<pool.PoolState, "workerMemoryBytes">,
  Includes<pool.SetupError["code"], "COMMAND_NOT_FOUND" | "COMMAND_NOT_BOUND">,
  Pick<EventOf<"worker-ready">, "worker" | "pid" | "startMs" | "ignoredPing" | "link">,
  Pick<EventOf<"worker-stopped">, "worker" | "killed" | "link">,
  Includes<EventOf<"worker-replaced">["cause"], "crash" | "timeout" | "connection" | "failed_start" | "max_requests">,
  Includes<EventOf<"worker-replaced">["cause"], "cpu_time" | "memory" | "processes">,
  Pick<EventOf<"failure">, "kind" | "worker" | "request" | "message" | "lastOutput" | "exit" | "traceback">,
  Includes<EventOf<"failure">["kind"], "start" | "start-timeout" | "load" | "call" | "idle">,
  Pick<EventOf<"output">, "worker" | "request" | "stream" | "line">,
  Pick<EventOf<"output-dropped">, "worker" | "bytes">,
  Pick<EventOf<"warning">, "worker" | "message">,
  Pick<EventOf<"notice">, "message">,
  Pick<EventOf<"sandbox-starting">, "command">,

  Pick<adapters.CommandHandlerOptions, "openSession" | "paramsSchema" | "cases" | "log">,
  Pick<adapters.RequestBody, "bytes" | "charset" | "language">,
  Pick<adapters.RouterOptions, "commandHandler" | "isReady" | "authKey" | "progress" | "version" | "onRequest">,
  Pick<adapters.RouterOptions, "getParamsSchema" | "metricsText" | "optionLabels" | "log">,
  Pick<adapters.HttpServerOptions, "routes" | "host" | "port" | "maxBodyBytes" | "h2c" | "timeouts">,
  Pick<adapters.RunningServer, "port" | "disableKeepAlive" | "close">,
  Pick<adapters.ProgressServer, "openEndpoint" | "close">,
  Pick<adapters.ProgressOptions, "hasFunctionEvents">,
  Pick<adapters.LambdaOptions, "initDeadline" | "snapStart">,
  Pick<adapters.HostRequest, "awsTraceId">,

  Pick<runners.Handler, "language" | "file" | "module" | "name">,
  Includes<runners.Handler["language"], "python" | "javascript">,
  Pick<runners.RunnerCommand, "args" | "env">,
];

// The functions below are never called. They check that the exports still accept these arguments and return
// these types. They also implement interfaces as a user would, so they stop compiling if one of those
// interfaces gains a required property.

async function writeSdk(message: unknown, signal: AbortSignal) {
  const evaluate: protocol.EvaluationFunction<string, number, { rtol: number }> = (
    response,
    answer,
    { rtol },
  ) => Math.abs(Number(response) - answer) < rtol;
  const untyped: protocol.EvaluationFunction = async (_response, _answer, _params: protocol.Params) => ({
    is_correct: true,
  });
  const preview: protocol.PreviewFunction<string, protocol.Params> = (response) => ({ preview: response });
  const healthcheck: protocol.HealthcheckFunction = () => ({
    tests_passed: true,
    successes: [],
    failures: [],
    errors: [],
  });
  const chat: protocol.ChatFunction = ({ messages }) => ({
    output: { role: "", content: `${messages.length}` },
  });
  const chatHealth: protocol.ChatHealthFunction = async () => ({ status: "OK" });

  const call: protocol.Call = protocol.readCall(message);
  const request: protocol.EvalRequest = protocol.readRequest("eval", { response: "1", answer: 1 });
  const options: protocol.CaseOptions = { concurrency: 2, appendedFeedback: "matched", signal };
  const result: protocol.EvalResult = await protocol.applyCases(request, evaluate, options);
  const error = new protocol.ShimmyError("INVALID_SUBMISSION", "", { traceback: "" }, { cause: message });
  const body: protocol.ErrorBody = protocol.errorBody(error);
  const replies: (protocol.RpcReply | protocol.FileReply)[] = [
    protocol.resultReply(message, result),
    protocol.errorReply(message, error),
  ];
}

async function callInternal(bytes: Uint8Array, schema: ParamsSchema) {
  const request: internal.ParsedRequest = internal.parseRequest("eval", bytes, "utf-8", schema.checker("de"));
  const evaluate: internal.Evaluate = async (_payload, _signal) => internal.parseReply("eval", { bytes });
  const result: internal.JsonChunks = await internal.evaluateWithCases(request, evaluate, { concurrency: 2 });
  const progress = { supportsStreaming: true, supportedProgressStages: ["starting" as const] };
  const messages: internal.JsonChunks[] = [
    internal.encodeRpcCall("nested", 1, "eval", result),
    internal.encodeFileCall("flat", "eval", result),
    internal.json`[${bytes},${result},${"text"},${1},${true}]`,
    internal.readArray(bytes, 10),
    [
      internal.json.from({}),
      internal.mergeObjects(bytes, undefined),
      internal.paramsComponents(bytes, "Params"),
    ],
    mued.muedResult("eval", result, { hasLfExtension: true }),
    mued.evaluateHealth(result, progress).body,
    mued.chatHealth(result, progress).body,
  ];
  const fields: ReadonlyMap<string, Uint8Array>[] = [
    internal.allFields(bytes),
    internal.parseFields(bytes, "a", "b").fields,
  ];
  const texts: string[] = [
    internal.chunksToString(result),
    internal.describeExit({ signal: "SIGKILL" }),
    internal.kindOf(bytes),
    ...schema.warnings,
  ];
  const errors: protocol.ShimmyError[] = [
    internal.crashError(),
    internal.crashError({ exit_code: 1 }),
    internal.invalidReplyError("problem", { returned: "" }, { cause: 1 }),
    internal.replyTooLargeError(internal.byteLength(result)),
  ];
  const scalar: unknown = internal.parseScalar(bytes);
}

async function embed(
  link: transports.Link,
  program: pool.Program,
  paramsSchema: ParamsSchema,
  stop: AbortSignal,
) {
  const log: internal.Logger = { debug() {}, info() {}, warn() {}, error() {} };
  const customTransport: transports.TransportDefinition<"mine"> = {
    name: "mine",
    address: { variable: "ADDRESS", default: "a://b", format: "url", schemes: ["a"] },
    supportsFlatMessages: false,
    needsNetwork: false,
    create: (_options: transports.TransportOptions) => ({ kind: "pipe", link: () => link }),
  };
  const ownLink: transports.Link = {
    ready: async () => {},
    call: () => Promise.reject(new transports.LinkError("hung-up", "hint")),
    broken: false,
    facts: {},
    close() {},
  };
  const builtIn: transports.Transport[] = [stdio.stdio, ipc.ipc, tcp.tcp, http.http, ws.ws]
    .map(({ name }) => transports.findTransport(name))
    .map((definition) => definition.create({ maxReplyBytes: 1, refusesSymlinks: true }));

  const progressServer: adapters.ProgressServer = await adapters.startProgressServer(1024);
  const { openSession } = await pool.startPool({
    program,
    customTransport,
    warmUpCalls: [{ method: "preview", payload: [] }],
    runner: { fork: "auto", usesExtraDescriptors: true },
    openProgressEndpoint: () => progressServer.openEndpoint(),
    limits: { memoryBytes: 1, cpuMs: 1, processes: 1, fileSizeBytes: 1 },
    onEvent(_event: pool.PoolEvent) {},
  });
  const setupError = new pool.SetupError("message", { code: "COMMAND_NOT_FOUND", cause: 1 });
  const session: internal.Session = { call: async () => ({ bytes: new Uint8Array() }), close() {} };
  const openOwnSession: internal.OpenSession = () => session;

  const handler = adapters.createCommandHandler({
    openSession,
    paramsSchema,
    cases: { concurrency: 2 },
    log,
  });
  const commandHandler: adapters.CommandHandler = {
    validate: (kind, body, context) => handler.validate(kind, body, context),
    execute: (request, context) => handler.execute(request, context),
  };
  const routes: adapters.Routes = adapters.createRouter({
    commandHandler,
    isReady: () => true,
    getParamsSchema: () => paramsSchema,
    optionLabels: { maxBodyBytes: "a", maxReplyBytes: "b", startTimeout: "c" },
    log,
  });
  const timeouts: adapters.Timeouts = { idle: 1, stall: 1, body: 1 };
  await adapters.startHttpServer({ routes, host: "127.0.0.1", port: 0, maxBodyBytes: 1, timeouts });
  await adapters.serveLambda({
    routes,
    api: "",
    maxBodyBytes: 1,
    log,
    stop,
    initDeadline: 1,
    snapStart: true,
  });
  await adapters.reportInitError("127.0.0.1:9", "type", "message");
}

async function launchHandler(cwd: string) {
  const file: string | undefined = runners.discoverHandler(cwd);
  const handler: runners.Handler = runners.resolveHandler("evaluation.py:grade", cwd);
  const commands: runners.RunnerCommand[] = [
    runners.pythonRunner(
      { language: "python", module: "app.evaluation" },
      runners.argumentsForHandler(["a"]),
    ),
    runners.nodeRunner(handler, []),
  ];
  const python: string | undefined = runners.findPython(cwd, process.env);
  const texts: string[] = [runners.NODE_RUNNER_FLAG, ...runners.DEFAULT_HANDLER_FILES];
  const isSource: boolean = runners.isSourceFile("evaluation.py");
  const error: Error = new runners.HandlerError("message");
  await nodeRunner.serveHandler(["evaluation.mjs", "grade"]);
}
