/** Control characters could start a line of their own, drive a terminal, or reorder what it shows. */
const CONTROLS = /(?!\t)[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

/** In a JSON line too, where these escapes mean the same characters. */
export const printable = (text: string) =>
  text.replace(CONTROLS, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);

const textOf = (value: unknown) => (typeof value === "string" ? value : JSON.stringify(value));

/** One of the logger's JSON lines, for people to read. */
export function readableLine(jsonLine: string): string {
  const {
    time,
    level,
    msg,
    worker,
    stream,
    last_output: lastOutput = [],
    err,
    ...fields
  } = JSON.parse(jsonLine);
  const origin = worker === undefined ? "" : `[worker ${worker}${stream ? ` ${stream}` : ""}] `;
  const pairs = Object.entries(fields).map(([key, value]) => `  ${key}=${textOf(value)}`);
  const head = `${time.slice(11, 23)} ${level.toUpperCase().padEnd(5)} ${origin}${msg}${pairs.join("")}`;
  const thrown = err === undefined ? [] : textOf(err?.stack ?? err).split("\n");
  const quoted = [...lastOutput, ...thrown].map((line: string) => `    | ${line}`);
  return `${[head, ...quoted].map(printable).join("\n")}\n`;
}
