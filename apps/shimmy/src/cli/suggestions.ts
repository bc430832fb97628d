import leven from "leven";

const MAX_TYPOS = 2;

/** Returns the name that `typed` is most likely a misspelling of, if any is close enough. */
export function suggestName(typed: string, names: readonly string[]): string | undefined {
  // Short words are allowed fewer typos, because any very short word is within two edits of some name.
  const maxDistance = Math.min(MAX_TYPOS, Math.floor(typed.length / 2));
  const distanceTo = (name: string) => leven(typed.toLowerCase(), name);
  return names
    .filter((name) => distanceTo(name) <= maxDistance)
    .sort((a, b) => distanceTo(a) - distanceTo(b))[0];
}

/**
 * Like `suggestName`, but falls back to the flag that has the most words in common with `typedFlag`. For
 * example, it suggests `max-workers` for `--max-procs`.
 */
export function suggestFlag(typedFlag: string, names: readonly string[]): string | undefined {
  const typedWords = typedFlag.toLowerCase().split(/[-_]+/).filter(Boolean);
  const countSharedWords = (name: string) =>
    name.split("-").filter((word) => typedWords.includes(word)).length;
  return (
    suggestName(typedWords.join("-"), names) ??
    names
      .filter((name) => countSharedWords(name) > 0)
      .sort((a, b) => countSharedWords(b) - countSharedWords(a))[0]
  );
}
