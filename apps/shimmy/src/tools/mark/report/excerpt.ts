const MAX_LINES = 10;

/** Returns the start of a text that is too long to show, followed by an ellipsis. */
export function excerpt(text: string, maxLength: number): string {
  const start = text.slice(0, maxLength).split("\n", MAX_LINES).join("\n");
  // A cut must not leave half of a surrogate pair.
  const shown = start.length < text.trimEnd().length ? `${start.replace(/[\ud800-\udbff]$/, "")}…` : start;
  // In V8, a slice keeps the whole original string in memory, so it is copied through a Buffer.
  return Buffer.from(shown).toString();
}
