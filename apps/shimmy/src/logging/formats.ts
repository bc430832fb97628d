import { inspect } from "node:util";

export interface Entry {
  readonly level: "debug" | "info" | "warn" | "error";
  /** In milliseconds since the epoch. */
  readonly time: number;
  readonly fields: {
    readonly worker?: unknown;
    readonly stream?: unknown;
    readonly last_output?: readonly string[];
    /** Whatever was thrown. */
    readonly err?: unknown;
  };
  readonly message: string;
}

/** Control characters could start a line of their own, drive a terminal, or reorder what it shows. */
const CONTROLS = /(?!\t)[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;
const NOT_PLAIN = /[^ -~]/;

/** In a JSON line too, where these escapes mean the same characters. */
export function printable(text: string): string {
  if (!NOT_PLAIN.test(text)) return text;
  return text.replace(CONTROLS, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function jsonLine({ level, time, fields, message }: Entry): string {
  const members = JSON.stringify("err" in fields ? { ...fields, err: plainError(fields.err) } : fields).slice(
    1,
    -1,
  );
  const head = `"level":"${level}","time":"${isoTime(time)}"`;
  return printable(`{${head},${members}${members && ","}"msg":${JSON.stringify(message)}}`);
}

export function readableLine({ level, time, fields, message }: Entry): string {
  const { worker, stream, last_output: lastOutput = [], err, ...others } = fields;
  const origin = worker === undefined ? "" : `[worker ${worker}${stream ? ` ${stream}` : ""}] `;
  let head = `${isoTime(time).slice(11, 23)} ${level.toUpperCase().padEnd(5)} ${origin}${message}`;
  for (const [key, value] of Object.entries(others)) {
    if (value !== undefined) head += `  ${key}=${typeof value === "object" ? JSON.stringify(value) : value}`;
  }
  const thrown = err === undefined ? [] : plainError(err).stack.split("\n");
  return [head, ...[...lastOutput, ...thrown].map((line) => `    | ${line}`)].map(printable).join("\n");
}

/** Only texts, since any other member might hold a request, or not be JSON. */
function plainError(error: unknown): { type: string; message: string; stack: string } {
  if (!(error instanceof Error)) {
    const text = typeof error === "string" ? error : inspect(error, { depth: 0 });
    return { type: typeof error, message: text, stack: text };
  }
  const cause = error.cause instanceof Error ? `\ncaused by: ${error.cause.stack}` : "";
  return { type: error.name, message: error.message, stack: `${error.stack}${cause}` };
}

let lastSecond = { start: Number.NaN, text: "" };

function isoTime(time: number): string {
  const ms = time % 1000;
  if (time - ms !== lastSecond.start)
    lastSecond = { start: time - ms, text: new Date(time).toISOString().slice(0, 20) };
  return `${lastSecond.text}${String(ms).padStart(3, "0")}Z`;
}
