import { spawn } from "node:child_process";
import type { CallOptions, WorkerBehaviour } from "./behaviour.ts";
import type { ControlChannel } from "./control.ts";
import { postProgress, print } from "./output.ts";
import { useResources } from "./resources.ts";
import { waitForStdinEnd } from "./stdin.ts";

/**
 * The arguments of a call. A chat call has `messages` and `context`, and no `response`, `answer` or `params`.
 */
interface Payload {
  readonly response?: unknown;
  readonly answer?: unknown;
  readonly params?: CallOptions;
  readonly messages?: readonly { readonly content: string }[];
  readonly context?: CallOptions;
}

interface HandlerResult {
  /**
   * The reply to send. If it is absent, the test function sends nothing, and closes the socket if it has one.
   */
  readonly reply?: Buffer;
  /** On the file transport, the status to exit with after writing the reply to its file. */
  readonly status?: number;
}

/** Turns the text of an incoming call into a reply, on any transport. */
export interface MessageHandler {
  handle(text: string): Promise<HandlerResult>;
}

/** Error codes from the JSON-RPC specification. */
const RPC_ERRORS = { INVALID_REQUEST: -32600, METHOD_NOT_FOUND: -32601, SERVER_ERROR: -32000 };
const NEVER_SETTLES = new Promise<never>(() => {});
const errorField = (code: number, message: string) => `"error":${JSON.stringify({ code, message })}`;

/**
 * The test function's logic, which marks a response correct if it equals the answer. A message has one of
 * three formats:
 * - A JSON-RPC call has `method`, and its arguments are in `params[0]`.
 * - A request file has `command`, and its arguments are in `params`.
 * - A flat message has `command`, and its arguments are top-level fields.
 */
export class Evaluator implements MessageHandler {
  readonly #behaviour: WorkerBehaviour;
  readonly #control: ControlChannel;
  #previousCall: Promise<unknown> = Promise.resolve();
  #fatalAnswer: string | undefined;

  constructor(behaviour: WorkerBehaviour, control: ControlChannel) {
    this.#behaviour = behaviour;
    this.#control = control;
  }

  /** Handles calls one at a time, as a real single-threaded function does. */
  handle(text: string): Promise<HandlerResult> {
    const result = this.#previousCall.then(() => this.#handle(text));
    this.#previousCall = result;
    return result;
  }

  async #handle(text: string): Promise<HandlerResult> {
    const message = JSON.parse(text);
    const isRpc = "jsonrpc" in message;
    if (this.#behaviour.crashesOnLineSeparators && /[\u0085\u2028\u2029]/.test(text))
      throw new Error("the message contains an unescaped line separator");
    // `id` is the message's id as JSON text. A flat message names the field `$id`. A request file has no id,
    // so `id` may be undefined.
    const id = this.#behaviour.exponentIds
      ? message.id.toExponential().replace("e+", "E")
      : JSON.stringify(message.id ?? message.$id);
    const method: string = message.method ?? message.command;
    const payload: Payload = this.#behaviour.flat ? message : isRpc ? message.params[0] : message.params;
    const options = payload.params ?? payload.context ?? {};
    // The reply is assembled as text, so that `options.result` can be invalid JSON.
    const envelope = isRpc
      ? `"jsonrpc":"2.0","id":${id}`
      : `${id ? `"$id":${id},` : ""}"command":"${method}"`;
    const replyWith = (field: string) => ({
      reply: Buffer.from(`{${envelope},${field}}`),
      status: options.status,
    });

    if (this.#behaviour.needsIntegerId && !(/^[1-9]\d*$/.test(id) && Number(id) < 2 ** 31)) {
      return replyWith(errorField(RPC_ERRORS.INVALID_REQUEST, "Invalid id"));
    }
    const { lacksHealthcheck, lacksChat } = this.#behaviour;
    const supportedOptionalMethods = [
      lacksHealthcheck ? [] : "healthcheck",
      lacksChat ? [] : ["chat", "chat/health"],
    ].flat();
    if (!["eval", "preview", ...supportedOptionalMethods].includes(method)) {
      if (this.#behaviour.unknownMethods === "fatal") throw new Error(`unknown method ${method}`);
      if (this.#behaviour.wolframErrors) return replyWith(`"error":{"message":"Unknown command: ${method}"}`);
      if (this.#behaviour.unknownMethods === "ignored") return {};
      return replyWith(errorField(RPC_ERRORS.METHOD_NOT_FOUND, "Method not found"));
    }

    // `uses.fileBytes` asks for a file of that size to be written. The outcome is returned as the feedback.
    const writeOutcome = options.uses && (await useResources(options.uses, this.#control.path));
    if (writeOutcome)
      return replyWith(`"result":${JSON.stringify({ is_correct: true, feedback: writeOutcome })}`);
    await this.#applySideEffects(method, payload, {
      ...options,
      stdout: options.stdout?.replaceAll("$ID", id ?? "0"),
    });
    if (options.fault === "disconnect") return {};
    if (options.fault === "error")
      return replyWith(errorField(RPC_ERRORS.SERVER_ERROR, "error from the function"));
    if (options.reply === undefined) {
      return replyWith(`"result":${options.result ?? JSON.stringify(defaultResult(method, payload, text))}`);
    }
    return {
      reply: Buffer.from(options.reply.replaceAll("$ID", id ?? "0"), "latin1"),
      status: options.status,
    };
  }

  /** Does what the call's options ask for before the reply: printing, reporting, pausing or crashing. */
  async #applySideEffects(
    method: string,
    { response, answer }: Payload,
    options: CallOptions,
  ): Promise<void> {
    if (options.spawn) {
      // With the argument "child", the test function's main.ts only idles.
      spawn(process.execPath, [process.argv[1] as string, this.#control.path, "child"], {
        stdio: "inherit",
      });
    }
    await print(options, this.#behaviour.buffersPrints === true);
    for (const message of options.progress ?? []) await postProgress(message);
    // The call is reported to the suite over the control channel, which large values would slow down. A
    // scenario needs only enough of each value to recognise the call.
    const abbreviate = (value: unknown) => (typeof value === "string" ? value.slice(0, 100) : typeof value);
    if (!this.#behaviour.skipsCallReports) {
      this.#control.report({
        event: "call",
        method,
        response: abbreviate(response),
        answer: abbreviate(answer),
      });
    }
    if (options.readsStdin) await waitForStdinEnd();
    if (options.hold) await this.#control.waitForRelease();
    if (answer !== undefined && answer === this.#fatalAnswer) process.exit(1);
    this.#fatalAnswer ??= options.exitsLaterOnAnswer;
    if (options.fault === "exit") process.exit(options.status ?? 1);
    if (options.fault === "kill") process.kill(process.pid, "SIGKILL");
    if (options.fault === "hang" || options.fault === "kill") await NEVER_SETTLES;
  }
}

/** Returns the result of a call that sets neither `result` nor `reply`. `text` is the incoming message. */
function defaultResult(method: string, payload: Payload, text: string): object {
  const { response, answer, messages, params: options = {} } = payload;
  if (method === "chat/health") return { capabilities: { supportsChat: true } };
  if (method === "chat") {
    return {
      output: { role: "ASSISTANT", content: messages?.at(-1)?.content },
      metadata: { fields: Object.keys(payload) },
    };
  }
  if (method === "healthcheck") return { tests_passed: true, successes: [], failures: [], errors: [] };
  if (method === "preview") return { preview: { echo: response } };
  return {
    is_correct: JSON.stringify(response) === JSON.stringify(answer),
    feedback: "feedback" in options ? options.feedback : "from the function",
    pid: process.pid,
    echo: options.echo ? response : undefined,
    received: options.echoRawMessage ? text : undefined,
    padding: options.padding && "x".repeat(options.padding),
  };
}
