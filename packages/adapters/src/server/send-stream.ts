import type { Writable } from "node:stream";
import { byteLength, type JsonPieces } from "@shimmy/protocol";
import type { HostResponse } from "../routes/exchange.ts";
import type { Share } from "./memory-budget.ts";
import { endWithPatience } from "./send-response.ts";
import type { NodeResponse, Patience } from "./types.ts";

interface Streaming {
  readonly share: Share;
  readonly patience: Patience;
  readonly hungUp: AbortSignal;
}

/** Never waits for the reader, so that it cannot hold up the work. What it has not read counts in the budget. */
export async function sendStream(
  response: NodeResponse,
  { status, headers }: HostResponse,
  frames: AsyncIterable<JsonPieces>,
  { share, patience, hungUp }: Streaming,
): Promise<void> {
  const stream: Writable = response;
  if (!hungUp.aborted) response.writeHead(status, headers);
  for await (const frame of frames) {
    if (hungUp.aborted) continue;
    share.take(byteLength(frame));
    stream.write(Buffer.concat(frame));
  }
  if (!hungUp.aborted) endWithPatience(response, patience);
}
