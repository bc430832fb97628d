import leven from "leven";

/** A misspelling has at most this many edits. An edit inserts, deletes or replaces one character. */
const MAX_DISTANCE = 2;

/** Returns the name that is closest to `typed`, ignoring case, or undefined if none is close enough. */
export function suggestName(typed: string, names: readonly string[]): string | undefined {
  // Short words are allowed fewer edits, because any very short word is within two edits of some name.
  const maxDistance = Math.min(MAX_DISTANCE, Math.floor(typed.length / 2));
  const distanceTo = (name: string) => leven(typed.toLowerCase(), name.toLowerCase());
  return names
    .filter((name) => distanceTo(name) <= maxDistance)
    .sort((a, b) => distanceTo(a) - distanceTo(b))[0];
}

/**
 * Like `suggestName`, but falls back to the flag that has the most words in common with `typedFlag`. For
 * example, `--max-procs` gives `max-workers`. The flags in `names` have no leading dashes.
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
