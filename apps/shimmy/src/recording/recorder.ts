// Implements `--record`. The format of a line is stored data, which docs/changing-a-function.md describes.
import type { CommandHandler } from "@shimmy/adapters";
import { ShimmyError } from "@shimmy/protocol";
import { json, type Logger, type Mark, type ParsedRequest } from "@shimmy/protocol/internal";
import type { FunctionHost } from "../runtime/function-host.ts";
import { UsageError } from "../usage-error.ts";
import { type DropReason, RecordFile } from "./record-file.ts";

const NULL = json.from(null);

const EXPLANATIONS: Record<DropReason, string> = {
  slow_disk: "the disk is too slow",
  size_limit: "the file has reached --record-max-size; rename it to start a new one",
  write_error: "the file cannot be written",
};

export interface Recorder {
  /** Behaves as the host does, and records each evaluation. */
  readonly commandHandler: CommandHandler;
  /** Call this after closing the host. Resolves when the last line has been written. */
  close(): Promise<void>;
}

/** Throws a `UsageError` if the file cannot be written. */
export async function startRecorder(
  host: FunctionHost,
  { path, maxBytes }: { path: string; maxBytes: number },
  log: Logger,
): Promise<Recorder> {
  const reported = new Set<DropReason>();
  const onDrop = (lines: number, reason: DropReason, cause?: Error) => {
    host.metrics.recordDroppedLines(lines, reason);
    if (reported.has(reason)) return;
    reported.add(reason);
    const fields = { file: path, reason: cause?.message };
    log.warn(fields, `requests are missing from the record, because ${EXPLANATIONS[reason]}`);
  };
  const file = await RecordFile.open({ path, maxBytes, onDrop }).catch((cause: Error) => {
    throw new UsageError(`--record (RECORD_FILE): the file cannot be written: ${cause.message}`, { cause });
  });
  for (const reason of Object.keys(EXPLANATIONS)) host.metrics.recordDroppedLines(0, reason);

  const unfinished = new Set<Promise<unknown>>();
  const execute: CommandHandler["execute"] = (request, context) => {
    const { given } = request;
    if (!given) return host.execute(request, context);
    const time = new Date().toISOString();
    let mark: Mark | undefined;
    const onMark = (finalMark: Mark) => {
      mark = finalMark;
      context.onMark?.(finalMark);
    };
    const record = (outcome: Mark | string | undefined) => {
      const version = context.usage?.functionVersion ?? host.current.version.current;
      file.append(formatLine(time, context.requestId, version, given, outcome));
    };
    const execution = host.execute(request, { ...context, onMark });
    const recorded = execution
      .then(
        () => record(mark),
        (error) => record(describeFailure(error, context.signal)),
      )
      .catch((error) => onDrop(1, "write_error", error))
      .finally(() => unfinished.delete(recorded));
    unfinished.add(recorded);
    return execution;
  };
  return {
    commandHandler: { validate: (kind, body) => host.validate(kind, body), execute },
    close: () => Promise.all(unfinished).then(() => file.close()),
  };
}

function describeFailure(error: unknown, signal: AbortSignal): string {
  if (error instanceof ShimmyError) return error.summary || error.code;
  return signal.aborted ? "the client stopped waiting" : "internal error";
}

/** The values are copied as JSON text, which has had its white space removed, so they fit on one line. */
function formatLine(
  time: string,
  requestId: string,
  version: string | undefined,
  { response, answer, params }: NonNullable<ParsedRequest["given"]>,
  outcome: Mark | string | undefined,
): Buffer {
  const fields = typeof outcome === "object" ? outcome.fields : undefined;
  const field = (name: string) => fields?.get(name) ?? NULL;
  const credit = fields?.get("partial_credit");
  return Buffer.concat([
    ...json`{"time":${time},"request_id":${requestId},"function_version":${version ?? NULL}`,
    ...json`,"response":${response},"answer":${answer},"params":${params}`,
    ...json`,"is_correct":${field("is_correct")},"feedback":${field("feedback")}`,
    ...json`,"matched_case":${field("matched_case")},"error":${typeof outcome === "string" ? outcome : NULL}`,
    ...(credit ? json`,"partial_credit":${credit}` : []),
    ...json`}\n`,
  ]);
}
