// A program that uses every released export. It is compiled, and imported to check that the values exist.
// Many of the names are now deprecated aliases. Each one's declaration explains it or names its replacement.
// `mued` is the µEd API, which shimmy serves at /evaluate and /chat.
// biome-ignore-all lint/correctness/noUnusedVariables: a declaration that compiles is the assertion.
import * as adapters from "@shimmy/adapters";
import * as protocol from "@shimmy/protocol";
import * as mued from "@shimmy/protocol/mued";
import * as paramsSchema from "@shimmy/protocol/params-schema";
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
  ...pick(protocol, "evaluateWithCases", "parseCommand", "ShimmyError", "crashError", "describeExit", "json"),
  ...pick(protocol, "parseMembers", "byteLength", "stringify", "fileMessage", "rpcMessage", "invalidReply"),
  ...pick(protocol, "readReply", "replyTooLarge", "readRequest", "Usage"),
  ...pick(protocol, "EvalRequest", "EvalResult", "HealthcheckResult", "PreviewRequest", "PreviewResult"),
  ...pick(mued, "muedError", "chatHealth", "evaluateHealth", "muedResult", "callbackBody", "streamFrame"),
  ...pick(mued, "ChatHealthResult", "ChatRequest", "ChatResult", "EvaluateRequest"),
  ...pick(mued, "MUED_VERSIONS", "muedVersion", "unsupportedVersion"),
  ...pick(paramsSchema, "ParamsSchema"),
  ...pick(transports, "LinkError", "transportNames", "loadTransport"),
  ...[stdio, ipc, tcp, http, ws].flatMap((module) => pick(module, "createTransport")),
  ...pick(pool, "startPool", "RESTART_CAUSES", "SetupError"),
  ...pick(adapters, "commandRunner", "reportInitError", "serveLambda", "startSidecar", "bodyTooLarge"),
  ...pick(adapters, "createRoutes", "startServer"),
];

export const SCHEMA_FILES = [
  ...["eval-request", "eval-result", "preview-request", "preview-result", "healthcheck-result"],
  ...["evaluate-request", "chat-request", "chat-result", "chat-health-result"],
];

// Each `Pick` compiles only if the type still has those properties.
// biome-ignore format: one name on each line would hide the grouping.
type Types = [
  Pick<protocol.CaseOptions, "concurrency" | "appendedFeedback" | "signal">,
  Includes<protocol.Command, "eval" | "preview" | "healthcheck">,
  Includes<protocol.Method, protocol.Command | "chat" | "chat/health">,
  Includes<protocol.RequestKind, protocol.Method | "evaluate">,
  Includes<protocol.ErrorCode, "INVALID_HTTP" | "INVALID_COMMAND" | "INVALID_JSON" | "UNAUTHORIZED" | "TOO_LARGE">,
  Includes<protocol.ErrorCode, "METHOD_NOT_ALLOWED" | "VERSION_NOT_SUPPORTED" | "UNSUPPORTED_ENCODING" | "TIMEOUT">,
  Includes<protocol.ErrorCode, "INVALID_REQUEST" | "FUNCTION_ERROR" | "INVALID_RESULT" | "FUNCTION_CRASHED">,
  Includes<protocol.ErrorCode, "INTERNAL_ERROR" | "OVERLOADED" | "UNAVAILABLE">,
  Pick<protocol.ErrorDetails, "fields" | "thrown" | "lacksMethod" | "maybeUnseen" | "more">,
  Pick<protocol.ShimmyError, "code" | "details" | "summary" | "toBody">,
  Includes<protocol.Exit, { exit_code: number } | { signal: string }>,
  Includes<protocol.JsonPieces, Uint8Array[]>,
  Pick<protocol.Logger, "debug" | "info" | "warn" | "error" | "isLevelEnabled">,
  Includes<protocol.MessageFormat, "nested" | "flat">,
  Pick<protocol.ProgressEvent, "message" | "data">,
  Pick<protocol.ProgressListener, "starting" | "report">,
  Pick<protocol.ProgressOutlet, "url" | "begin" | "end" | "close">,
  Pick<protocol.ParsedResult, "text" | "members">,
  Pick<protocol.ParsedRequest, "command" | "payload" | "cases" | "callbackUrl">,
  Pick<protocol.Reply, "bytes" | "id" | "failure">,
  Pick<protocol.RequestContext, "requestId" | "signal" | "deadline" | "logFields" | "usage" | "progress">,
  Pick<protocol.Usage, "queueMs" | "functionMs" | "calls" | "worker">,
  Pick<protocol.EvalRequest, "response" | "answer" | "params">,
  Pick<protocol.PreviewRequest, "response" | "params">,
  Includes<protocol.EvalResult, { is_correct: true; feedback: string }>,
  Includes<protocol.PreviewResult, { preview: string }>,
  Pick<protocol.HealthcheckResult, "tests_passed" | "successes" | "failures" | "errors">,

  Includes<mued.MuedErrorCode, protocol.ErrorCode | "VALIDATION_ERROR" | "NOT_IMPLEMENTED">,
  Pick<mued.Health, "status" | "body">,
  Pick<mued.Step, "stage" | "message" | "data" | "timestamp" | "outcome">,
  Pick<mued.EvaluateRequest, "submission" | "task" | "configuration" | "preSubmissionFeedback" | "callbackUrl">,
  Pick<mued.ChatRequest, "messages" | "conversationId" | "user" | "context" | "configuration" | "callbackUrl">,
  Pick<mued.ChatResult, "output" | "metadata">,
  Pick<mued.ChatHealthResult, "status" | "capabilities">,
  Pick<paramsSchema.ParamsSchema, "text" | "checker">,

  Includes<transports.Framing, "header" | "line">,
  Includes<transports.TransportName, "stdio" | "ipc" | "tcp" | "http" | "ws">,
  Pick<transports.Link, "ready" | "call" | "broken" | "facts" | "close">,
  Pick<transports.LinkError, "kind">,
  Pick<transports.Pipes, "stdin" | "stdout" | "onStray">,
  Pick<transports.PipeTransport, "kind" | "link">,
  Pick<transports.SocketTransport, "kind" | "variable" | "address" | "anotherAddress" | "answers" | "tidy" | "link">,
  Includes<transports.Transport, transports.PipeTransport | transports.SocketTransport>,
  Pick<transports.TransportOptions, "address" | "framing" | "messageFormat" | "refusesLinks" | "maxReplyBytes">,

  Pick<pool.WorkerPool, "openSession" | "isReady" | "started" | "state" | "close" | "kill">,
  Pick<pool.PoolOptions, "program" | "interface" | "transport" | "address" | "framing" | "messageFormat" | "log">,
  Pick<pool.PoolOptions, "maxReplyBytes" | "minWorkers" | "maxWorkers" | "maxRequests" | "maxQueue" | "sandbox">,
  Pick<pool.PoolOptions, "queueTimeout" | "startTimeout" | "sendTimeout" | "stopTimeout" | "idleTimeout">,
  Pick<pool.PoolOptions, "openOutlet" | "observer">,
  Pick<pool.Program, "command" | "args" | "cwd" | "env">,
  Pick<pool.PoolState, "waiting" | "workers">,
  Pick<pool.SandboxOptions, "readOnly" | "writable" | "tmpfs" | "cpuSeconds" | "memoryBytes" | "maxDescriptors">,
  Pick<pool.SandboxOptions, "ownNamespaces" | "userNamespace" | "verbose">,

  Pick<adapters.LambdaOptions, "routes" | "api" | "concurrency" | "maxBodyBytes" | "log" | "beforeFreeze" | "stop">,
  Pick<adapters.ProgressOptions, "streams" | "heartbeat" | "callbackTimeout" | "allowedHosts" | "burst">,
  Pick<adapters.ProgressOptions, "allowsPrivateNetworks" | "maxEvents" | "minInterval">,
  Pick<adapters.RequestRecord, "command" | "outcome" | "totalMs" | "usage">,
  Pick<adapters.HostRequest, "method" | "path" | "header" | "readBody" | "id" | "endsAt" | "canStream">,
  Pick<adapters.HostRequest, "signal" | "deadline" | "logFields">,
  Pick<adapters.HostResponse, "status" | "headers" | "body" | "error" | "stream" | "afterwards">,
  Pick<adapters.RouteOptions, "runCommand" | "isReady" | "authKey" | "progress" | "version" | "onRequest">,
  Pick<adapters.RouteOptions, "metricsText" | "log">,
  Pick<adapters.ServerOptions, "routes" | "host" | "port" | "maxBodyBytes" | "h2c" | "patience">,
  Pick<adapters.HttpServer, "port" | "discourage" | "close">,
];

/** Never called. It checks that the functions still accept these arguments and return these types. */
async function callProtocol(bytes: Uint8Array, error: protocol.ShimmyError, step: mued.Step) {
  const schema = new paramsSchema.ParamsSchema(bytes);
  const request: protocol.ParsedRequest = protocol.readRequest("eval", bytes, "utf-8", schema.checker("de"));
  const evaluate: protocol.Evaluate = async () => protocol.readReply("eval", { bytes, id: 1 });
  const result: protocol.JsonPieces = await protocol.evaluateWithCases(request, evaluate, { concurrency: 2 });
  const messages: protocol.JsonPieces[] = [
    protocol.rpcMessage("nested", 1, "eval", result),
    protocol.fileMessage("flat", "eval", result),
    mued.muedResult("eval", result),
    mued.muedError(error).body,
    mued.evaluateHealth(error).body,
    mued.chatHealth(result).body,
    mued.streamFrame(step, "eval", []),
    mued.callbackBody(step, "chat", "id"),
  ];
}

/**
 * Never called. It implements the interfaces that a user of the packages would, so it stops compiling if one
 * of them gains a required property.
 */
async function embed(link: transports.Link, program: pool.Program, signal: AbortSignal) {
  const log: protocol.Logger = { debug() {}, info() {}, warn() {}, error() {} };
  const observer: pool.PoolObserver = { workerStarted(_ms: number) {}, workerReplaced(_cause: string) {} };
  const pipe: transports.PipeTransport = { kind: "pipe", link: () => link };
  const socket: transports.SocketTransport = {
    kind: "socket",
    variable: "ADDRESS",
    address: "first",
    anotherAddress: async () => "second",
    // `answers` checks whether something listens at an address, and `tidy` cleans up after a listener.
    answers: async () => false,
    tidy: async () => {},
    link: () => link,
  };
  const session: protocol.Session = { call: async () => ({ bytes: new Uint8Array() }), close() {} };
  const openSession: protocol.OpenSession = () => session;

  // The sidecar is the server that receives progress events, and an outlet is one worker's URL on it.
  const { openOutlet } = await adapters.startSidecar(1024);
  await pool.startPool({ program, transport: "tcp", observer, openOutlet, log });
  const runner: adapters.RunCommand = adapters.commandRunner(openSession, { concurrency: 2 }, undefined);
  const runCommand: adapters.RunCommand = (kind, body, context, onValid) =>
    runner(kind, body, context, onValid);
  const routes: adapters.Routes = adapters.createRoutes({ runCommand, isReady: () => true, log });
  // These are the HTTP server's timeouts.
  const patience = { idle: 1, stall: 1, body: 1 };
  await adapters.startServer({ routes, host: "127.0.0.1", port: 0, maxBodyBytes: 1, patience });
  await adapters.serveLambda({
    routes,
    api: "",
    maxBodyBytes: 1,
    log,
    beforeFreeze: async () => {},
    stop: signal,
  });
}
