import { ShimmyError } from "./errors.ts";

const COMMANDS = ["eval", "preview", "healthcheck"] as const;

/** How many characters of an unknown command the error message quotes. */
const MAX_QUOTED_LENGTH = 40;

/** A value of the `command` header of an HTTP request. */
export type Command = (typeof COMMANDS)[number];

/**
 * A method that shimmy can call on an evaluation function. The `command` header cannot select `chat` or
 * `chat/health`. Clients reach those two methods only through µEd, an HTTP API for educational services.
 */
export type Method = Command | "chat" | "chat/health";

/**
 * Parses the `command` header, ignoring case. A missing or blank header means `eval`, and `grade` is an older
 * name for `eval`. Throws a `ShimmyError` with the code `INVALID_COMMAND` for an unknown name.
 *
 * @example
 * parseCommand("Preview"); // "preview"
 */
export function parseCommand(name: string | undefined): Command {
  const normalized = name?.trim().toLowerCase();
  if (!normalized || normalized === "grade") return "eval";
  const command = COMMANDS.find((known) => known === normalized);
  if (command) return command;
  const quoted = JSON.stringify(normalized.slice(0, MAX_QUOTED_LENGTH));
  const message = `invalid command ${quoted}; use ${COMMANDS.join(", ")}`;
  throw new ShimmyError("INVALID_COMMAND", message);
}
