/** Control characters could start a line of their own, or drive a terminal. */
const CONTROLS = /(?!\t)[\p{Cc}\u2028\u2029]/gu;

const printable = (text: string) =>
  text.replace(CONTROLS, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);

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
  const pairs = Object.entries(fields).map(([key, value]) => `  ${key}=${value}`);
  const head = `${time.slice(11, 23)} ${level.toUpperCase().padEnd(5)} ${origin}${msg}${pairs.join("")}`;
  const quoted = [...lastOutput, ...(err?.stack?.split("\n") ?? [])].map((line: string) => `    | ${line}`);
  return `${[head, ...quoted].map(printable).join("\n")}\n`;
}
