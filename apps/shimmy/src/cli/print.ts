/**
 * Writes a line, and resolves once it is written, so that the process can exit. A closed pipe is not an
 * error.
 */
export function printLine(stream: NodeJS.WriteStream, text: string): Promise<unknown> {
  return new Promise((resolve) => stream.on("error", resolve).write(`${text}\n`, resolve));
}
