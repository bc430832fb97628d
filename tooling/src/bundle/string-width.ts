/**
 * Replaces the `string-width` package in the bundle, because that package is slow to load. The length is the
 * right width for Latin text, and shimmy's help has no other text.
 */
export default function stringWidth(text: string): number {
  return text.length;
}
