import { open } from "node:fs/promises";
import type { Readable } from "node:stream";
import type { CommandLine } from "../settings/command-line.ts";
import type { ToolFlagName } from "../settings/tool-flags.ts";
import { UsageError } from "../settings/usage-error.ts";

export const flagOf = ({ flags }: CommandLine, name: ToolFlagName) => flags.get(name)?.at(-1);

/** The body that `--response`, `--answer` and `--params` make, if any of them is given. */
export function bodyFromFlags(commandLine: CommandLine, file: string | undefined): Buffer | undefined {
  const [response, answer, params] = (["response", "answer", "params"] as const).map((name) =>
    flagOf(commandLine, name),
  );
  if ([response, answer, params].every((value) => value === undefined)) return undefined;
  if (file !== undefined)
    throw new UsageError(`give ${JSON.stringify(file)} or --response, --answer and --params, not both`);
  try {
    JSON.parse(params ?? "{}");
  } catch {
    throw new UsageError(`--params is ${JSON.stringify(params)}; expected JSON, such as '{"rtol": 0.05}'`);
  }
  // As typed, so that 2.0 stays 2.0.
  const members = Object.entries({
    response: JSON.stringify(response),
    answer: JSON.stringify(answer),
    params,
  });
  return Buffer.from(
    `{${members.flatMap(([name, text]) => (text === undefined ? [] : [`"${name}":${text}`]))}}`,
  );
}

/** `-` is stdin. */
export async function openInput(file: string): Promise<{ stream: Readable; size?: number }> {
  if (file === "-") return { stream: process.stdin };
  try {
    const handle = await open(file);
    const stats = await handle.stat();
    if (stats.isDirectory()) throw new Error("it is a folder");
    return { stream: handle.createReadStream(), size: stats.isFile() ? stats.size : undefined };
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new UsageError(
      `${JSON.stringify(file)} cannot be read: ${code === "ENOENT" ? "there is no such file" : message}`,
    );
  }
}
