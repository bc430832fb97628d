/**
 * Writes a line, and resolves once the line is written, so that the process can exit without losing output.
 * Write errors, such as a closed pipe, are ignored.
 */
export function printLine(stream: NodeJS.WriteStream, text: string): Promise<unknown> {
  return new Promise((resolve) => stream.on("error", resolve).write(`${text}\n`, resolve));
}
