/**
 * Replaces the `string-width` package in the bundle, because that package is slow to load. yargs uses the
 * package to lay out shimmy's help. The help has only Latin text, in which each character is one column wide.
 */
export default function stringWidth(text: string): number {
  return text.length;
}
