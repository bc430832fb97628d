import { isJsonLinesFile, type NumberedBody, readBodies } from "../../input/bodies.ts";
import { openInput } from "../../input/open-input.ts";
import { functionSpec } from "../../runtime/function-spec.ts";
import { runUntilStopSignal } from "../../runtime/stop-signals.ts";
import { keepHeapSmall } from "../../runtime/v8-flags.ts";
import type { Settings } from "../../settings/settings.ts";
import { UsageError } from "../../usage-error.ts";
import { describeError } from "../describe-error.ts";
import { type LocalReply, startLocalClient } from "../local-client.ts";
import { bodyFromFlags } from "../request-input.ts";
import type { RequestArgs } from "../request-options.ts";
import { runInOrder } from "../run-in-order.ts";
import { Terminal } from "../terminal.ts";
import { rejectClassFile } from "./class-file.ts";

interface Input {
  readonly bodies: AsyncIterable<NumberedBody> | NumberedBody[];
  /** The size of the file in bytes, if it is known. The progress bar needs the size. */
  readonly size?: number | undefined;
}

/**
 * Runs `shimmy invoke`, which sends each request to the function and prints the replies in the order of the
 * input. `command` is the operation to request, such as `eval` or `preview`. Resolves to the exit status.
 */
export async function invoke(command: string, args: RequestArgs, settings: Settings): Promise<number> {
  const { bodies, size } = await openRequests(command, args, settings["max-message-size"]);
  const terminal = new Terminal();
  const client = await startLocalClient(functionSpec(settings), {
    onEvent: (event) => terminal.printEvent(event),
  });
  keepHeapSmall();

  const totals = { done: 0, failed: 0, bytes: 0 };
  async function printReply({ line, bytes }: NumberedBody, { body, error }: LocalReply): Promise<void> {
    terminal.printTraceback(error?.details.traceback);
    // An error is also described on stderr in two situations. If the input is JSON Lines (`line` is set), the
    // error could be missed among many replies. If the function returned an invalid result, the reply does
    // not show that result.
    if (error && (line || error.details.returned !== undefined))
      terminal.printLine(`shimmy: ${line ? `line ${line}: ` : ""}${describeError(error)}`);
    terminal.prepareForStdout();
    // An error reply gets the request's line number as its first field. `subarray(1)` drops the reply's own
    // opening `{`.
    const json = error && line ? [Buffer.from(`{"line":${line},`), body.subarray(1)] : [body];
    await writeToStdout(Buffer.concat([...json, Buffer.from("\n")]));
    totals.done++;
    if (error) totals.failed++;
    // This counts how much of the input is done. The extra byte is the request's line break.
    totals.bytes += bytes.length + 1;
    if (totals.done > 1) terminal.showProgress(totals.done, totals.failed, size && totals.bytes / size);
  }

  async function sendAll(): Promise<number> {
    await runInOrder(bodies, {
      workers: settings["max-workers"],
      run: ({ bytes }) => client.send({ command, body: bytes, charset: args.charset }),
      onResult: printReply,
    });
    if (totals.done > 1) terminal.printLine(`shimmy: ${totals.done} done, ${totals.failed} failed`);
    return totals.failed > 0 ? 1 : 0;
  }

  // `writeToStdout` reports write errors. Without this listener, the `error` event would also crash shimmy.
  process.stdout.on("error", () => {});
  try {
    return await runUntilStopSignal(sendAll());
  } catch (error) {
    // EPIPE only means that a reader such as `head` has exited, so it needs no message.
    if ((error as NodeJS.ErrnoException).code !== "EPIPE")
      terminal.printLine(`shimmy: ${(error as Error).message}`);
    return 1;
  } finally {
    await client.close();
    await terminal.flush();
  }
}

/** Takes the requests from the flags, or else from the file or stdin. A health check needs no input. */
async function openRequests(command: string, args: RequestArgs, maxBytes: number): Promise<Input> {
  const { file } = args;
  const body = bodyFromFlags(args) ?? (command === "healthcheck" ? Buffer.from("{}") : undefined);
  if (body) return { bodies: [{ bytes: body }] };
  if (file === undefined && process.stdin.isTTY)
    throw new UsageError("nothing to send: give --response and --answer, or a file");
  const { stream, size } = await openInput(file ?? "-");
  // A file of a whole class's responses is for `shimmy mark`. Only a regular file, which has a size, can be
  // inspected without consuming it.
  if (file !== undefined && size !== undefined) await rejectClassFile(file);
  return { bodies: readBodies(stream, maxBytes, isJsonLinesFile(file ?? "")), size };
}

function writeToStdout(bytes: Buffer): Promise<void> {
  return new Promise((resolve, reject) =>
    process.stdout.write(bytes, (error) => (error ? reject(error) : resolve())),
  );
}
