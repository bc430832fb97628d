import { ShimmyError } from "@shimmy/protocol";
import type { Body } from "../commands/run-command.ts";
import type { HostRequest } from "./exchange.ts";

const CHARSET = /;\s*charset\s*=\s*["']?([^\s;"']+)/i;

export async function bodyOf(request: HostRequest): Promise<Body> {
  const encoding = request.header("content-encoding")?.trim().toLowerCase();
  if (encoding && encoding !== "identity") {
    const name = JSON.stringify(encoding.slice(0, 40));
    throw new ShimmyError(
      "UNSUPPORTED_ENCODING",
      `the Content-Encoding ${name} is not supported; send plain JSON`,
    );
  }
  const charset = CHARSET.exec(request.header("content-type") ?? "")?.[1];
  return { bytes: await request.readBody(), charset, language: request.header("accept-language") };
}

export function bodyTooLarge(maxBytes: number): ShimmyError {
  return new ShimmyError(
    "TOO_LARGE",
    `the request body is larger than ${maxBytes} bytes (--max-message-size)`,
  );
}
