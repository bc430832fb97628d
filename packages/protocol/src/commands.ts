import { ShimmyError } from "./errors.ts";

const COMMANDS = ["eval", "preview", "healthcheck"] as const;

export type Command = (typeof COMMANDS)[number];

/** What a function can be called with. Chat is reached only through the µEd routes. */
export type Method = Command | "chat" | "chat/health";

/** Reads a command's name in any case. No name means `eval`, and so does `grade`, its earlier name. */
export function parseCommand(name: string | undefined): Command {
  const wanted = name?.trim().toLowerCase();
  if (!wanted || wanted === "grade") return "eval";
  const command = COMMANDS.find((known) => known === wanted);
  if (command) return command;
  const message = `invalid command ${JSON.stringify(wanted.slice(0, 40))}; use ${COMMANDS.join(", ")}`;
  throw new ShimmyError("INVALID_COMMAND", message);
}
