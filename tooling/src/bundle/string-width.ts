/**
 * Stands in for the `string-width` package in the bundle. It is correct for Latin text, which is all the help
 * has.
 */
export default function stringWidth(text: string): number {
  return text.length;
}
