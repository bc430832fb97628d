/**
 * Detects UTF-16 that has no byte-order mark. In UTF-16, an ASCII character has a zero byte, which comes
 * second in little-endian order and first in big-endian order. More than a quarter of the characters must
 * have that zero, so the threshold is an eighth of the bytes.
 */
export function guessUtf16(start: Buffer): string | undefined {
  const zerosAt = (parity: number) =>
    start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zerosAt(1) > start.length / 8) return "utf-16le";
  return zerosAt(0) > start.length / 8 ? "utf-16be" : undefined;
}
