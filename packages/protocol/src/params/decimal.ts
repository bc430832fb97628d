// Exact arithmetic on JSON numbers. Nothing here expands an exponent, so `1e999999999` is as cheap as `1`.

/** The number `sign × 0.digits × 10^exponent`. `digits` has no leading or trailing zeros. */
export interface Decimal {
  readonly sign: number;
  readonly digits: string;
  readonly exponent: bigint;
}

const ZERO: Decimal = { sign: 0, digits: "", exponent: 0n };

export function parseDecimal(text: string): Decimal {
  const [mantissa = "", exponent = "0"] = text.split(/e/i);
  const [whole = "", fraction = ""] = mantissa.replace("-", "").split(".");
  const digits = whole + fraction;
  const start = digits.search(/[1-9]/);
  if (start < 0) return ZERO;
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return {
    sign: text.startsWith("-") ? -1 : 1,
    digits: digits.slice(start, end),
    exponent: BigInt(exponent) + BigInt(whole.length - start),
  };
}

/** Returns a negative number if `a < b`, zero if they are equal, and a positive number if `a > b`. */
export function compareDecimals(a: Decimal, b: Decimal): number {
  if (a.sign !== b.sign) return a.sign - b.sign;
  if (a.exponent !== b.exponent) return a.exponent > b.exponent ? a.sign : -a.sign;
  if (a.digits === b.digits) return 0;
  return a.digits > b.digits ? a.sign : -a.sign;
}

export function isInteger(value: Decimal): boolean {
  return lastDigitExponent(value) >= 0n;
}

export function isMultipleOf(value: Decimal, divisor: Decimal): boolean {
  if (value.sign === 0) return true;
  const shift = lastDigitExponent(value) - lastDigitExponent(divisor);
  if (shift < 0n || divisor.sign === 0) return false;
  // Multiplying by ten can only cancel the divisor's factors of 2 and 5. A divisor with n digits has fewer
  // than 4n such factors, so a shift beyond 4n cannot change the outcome.
  const maxShift = BigInt(4 * divisor.digits.length);
  const scale = 10n ** (shift < maxShift ? shift : maxShift);
  return (BigInt(value.digits) * scale) % BigInt(divisor.digits) === 0n;
}

/** Returns the power of ten of the last significant digit: 2 for 1500, and -1 for 1.5. */
function lastDigitExponent({ digits, exponent }: Decimal): bigint {
  return exponent - BigInt(digits.length);
}
