import { escapeControlCharacters } from "../../logging/formats.ts";

/** Only a `fault` breaks requests. */
type Level = "ok" | "note" | "warning" | "fault";

export interface Finding {
  readonly topic: string;
  readonly level: Level;
  readonly message: string;
  readonly advice?: string | undefined;
  /** The function's last lines, where they may explain it. */
  readonly output?: readonly string[];
}

export const seconds = (ms: number) => `${(ms / 1000).toFixed(ms < 100 ? 3 : 1)} s`;

export function formatFinding({ topic, level, message, advice, output = [] }: Finding): string {
  const indent = " ".repeat(24);
  const head = `${(level === "fault" ? "FAULT" : level).padEnd(9)}${topic.padEnd(15)}${message}`;
  const more = [...output.map((line) => `| ${line.slice(0, 200)}`), ...(advice ? [advice] : [])];
  return `${[head, ...more.map((line) => indent + line)].map(escapeControlCharacters).join("\n")}\n`;
}
