const formatter = (options: Intl.NumberFormatOptions) => new Intl.NumberFormat("en", options).format;

/** Formats a count or a number of points, with as many decimal places as the output has. */
export const exact = formatter({ maximumFractionDigits: 4 });
export const rounded = formatter({ maximumFractionDigits: 2 });
export const signed = formatter({ maximumFractionDigits: 4, signDisplay: "exceptZero" });

export const plural = (count: number, noun: string) => `${exact(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Only exactly none or all is shown as 0% or 100%. */
export function percent(part: number, whole: number): string {
  if (whole === 0) return "";
  const share = Number(((100 * part) / whole).toFixed(6));
  if (share > 0 && share < 1) return "<1%";
  return share > 99 && share < 100 ? ">99%" : `${Math.round(share)}%`;
}
