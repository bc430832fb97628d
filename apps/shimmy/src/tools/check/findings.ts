import { escapeControlCharacters } from "../../logging/formats.ts";

/** Only a `fault` means that requests would fail. These values are part of the `--json` output. */
type Level = "ok" | "note" | "warning" | "fault";

/** One result of `shimmy check`. */
export interface Finding {
  readonly topic: string;
  readonly level: Level;
  readonly message: string;
  readonly advice?: string | undefined;
  /** The last lines that the function printed, if they may explain the finding. */
  readonly output?: readonly string[];
}

export function notChecked(topic: string, reason: string): Finding {
  return { topic, level: "note", message: `not checked, because ${reason}` };
}

export const formatSeconds = (ms: number) => `${(ms / 1000).toFixed(ms < 100 ? 3 : 1)} s`;

export function formatFinding({ topic, level, message, advice, output = [] }: Finding): string {
  const indent = " ".repeat(24);
  const heading = `${(level === "fault" ? "FAULT" : level).padEnd(9)}${topic.padEnd(15)}${message}`;
  const details = [...output.map((line) => `| ${line.slice(0, 200)}`), ...(advice ? [advice] : [])];
  return `${[heading, ...details.map((line) => indent + line)].map(escapeControlCharacters).join("\n")}\n`;
}
