/** Quotes one argument of a command that the user is told to run. The result is always one line. */
export function quoteForShell(text: string): string {
  if (/^[\w./-][\w./=-]*$/.test(text)) return text;
  if (!/\p{Cc}/u.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  const toEscape = (character: string) =>
    [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
  return `$'${text.replace(/[\p{Cc}'\\]/gu, toEscape)}'`;
}
