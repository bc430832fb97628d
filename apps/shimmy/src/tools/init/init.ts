import { lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { discoverHandler } from "@shimmy/runners";
import { printLine } from "../../cli/print.ts";
import { escapeControlCharacters } from "../../logging/formats.ts";
import { UsageError } from "../../usage-error.ts";
import { quoteForShell } from "../quote-for-shell.ts";
import { type Language, programmingTemplate, TEMPLATES, type TemplateFile } from "./templates.ts";

const NEXT_COMMANDS = [
  ["shimmy test", "Run the tests"],
  ["shimmy dev", "Try the function in a browser while you edit it"],
  ["shimmy check", "Check that the function is ready to deploy"],
] as const;

const NEEDS_NEWER_NODE = `Node ${process.versions.node} cannot run TypeScript, so run these commands with shimmy's binary, or on Node 22.18 or later.`;

const canRunTypeScript = () => "typescript" in process.features && Boolean(process.features.typescript);

/**
 * Runs `shimmy init`, which writes the files of a new evaluation function into `folder` and prints the
 * commands to run next. Resolves to the exit status.
 */
export async function init(
  folder: string,
  language: Language,
  example: "numbers" | "programming",
): Promise<number> {
  if (example === "programming" && language !== "python")
    throw new UsageError("the programming example is written in Python, so leave out --language");
  const files = example === "programming" ? programmingTemplate() : TEMPLATES[language];
  try {
    assertNoConflicts(folder, files);
    mkdirSync(folder, { recursive: true });
    for (const { name, text } of files) writeFileSync(join(folder, name), text, { flag: "wx" });
  } catch (cause) {
    if (cause instanceof UsageError) throw cause;
    const { code, message } = cause as NodeJS.ErrnoException;
    // `mkdirSync` fails with EEXIST if `folder` is a file.
    const reason = code === "ENOTDIR" || code === "EEXIST" ? "it is not a folder" : message;
    throw new UsageError(`cannot write to ${JSON.stringify(folder)}: ${reason}`, { cause });
  }

  const isHere = resolve(folder) === process.cwd();
  const lines = [
    `Created a function in ${isHere ? "this folder" : folder}:`,
    "",
    ...files.map(({ name, purpose }) => `  ${name.padEnd(20)}${purpose}`),
    "",
    "Next:",
    "",
    ...(isHere ? [] : [`  cd ${quoteForShell(folder)}`]),
    ...NEXT_COMMANDS.map(([command, purpose]) => `  ${command.padEnd(20)}${purpose}`),
    ...(language === "typescript" && !canRunTypeScript() ? ["", NEEDS_NEWER_NODE] : []),
  ];
  await printLine(process.stdout, lines.map(escapeControlCharacters).join("\n"));
  return 0;
}

/**
 * Throws a `UsageError` if `folder` already has one of `files`, or another evaluation function. All the files
 * are checked before any is written, because an incomplete set would not work.
 */
function assertNoConflicts(folder: string, files: readonly TemplateFile[]): void {
  const existing = new Set(
    files.map(({ name }) => name).filter((name) => lstatSync(join(folder, name), { throwIfNoEntry: false })),
  );
  // An existing function under another name, such as evaluation.ts, also conflicts, because shimmy discovers
  // only one function in a folder.
  const handler = discoverHandler(folder);
  if (handler) existing.add(handler);
  if (existing.size === 0) return;
  const place = folder === "." ? "this folder" : JSON.stringify(folder);
  throw new UsageError(
    `${place} already has ${[...existing].join(", ")}, so nothing was written; name a new folder, as in: shimmy init new-function`,
  );
}
