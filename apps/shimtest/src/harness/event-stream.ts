// Reads the progress of a request as server-sent events.
import type { PendingRequest } from "./client.ts";
import { expectEqual } from "./expect.ts";
import type { Fixture } from "./fixture.ts";

/** One progress event, from an event stream or from a post to the request's `callbackUrl`. */
export interface ProgressStep extends Readonly<Record<string, unknown>> {
  /** How far the request has got, such as `completed` or `failed`. */
  readonly stage: string;
}

/** The request headers that ask for an event stream. The default API version, 0.1.0, has no streaming. */
export const STREAM_HEADERS = { accept: "text/event-stream", "x-api-version": "0.1.1-dev" };

export const stagesOf = (steps: readonly ProgressStep[]) => steps.map(({ stage }) => stage);

interface EventStream extends PendingRequest {
  /** Resolves once this text has appeared in the stream. */
  waitForText(text: string): Promise<unknown>;
  /** Resolves to all the events once the stream has ended. */
  steps(): Promise<ProgressStep[]>;
}

/** Posts `body` to `path`, and asks for the progress as an event stream. */
export function openStream({ client, waiter }: Fixture, path: string, body: unknown): EventStream {
  let received = "";
  const { request, httpResponse } = client.open({ path, headers: STREAM_HEADERS });
  request.once("response", (incoming) =>
    incoming.on("data", (chunk) => {
      received += chunk;
      waiter.notify();
    }),
  );
  request.end(JSON.stringify(body));
  return {
    request,
    httpResponse,
    waitForText: (text) => waiter.until(`"${text}" in the stream`, () => received.includes(text)),
    steps: async () => parseEvents((await httpResponse).text),
  };
}

/**
 * Parses the events, and checks that each is named after its stage. A frame that starts with `:` is a
 * comment, such as a keep-alive ping, and is skipped.
 */
function parseEvents(stream: string): ProgressStep[] {
  const frames = stream.split("\n\n").filter((frame) => frame !== "" && !frame.startsWith(":"));
  return frames.map((frame) => {
    // A valid frame is exactly one `event:` line followed by one `data:` line.
    const [, event, data = "{}"] = /^event: ([^\r\n]*)\ndata: ([^\r\n]*)$/.exec(frame) ?? [];
    const step = JSON.parse(data);
    expectEqual(`the stage in the frame ${JSON.stringify(frame.slice(0, 80))}`, step.stage ?? "none", event);
    return step;
  });
}
