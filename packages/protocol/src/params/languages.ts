// Chooses the language of validation messages.
import type { TValidationError } from "typebox/error";
import { Locale } from "typebox/system";

export type Translate = (error: TValidationError) => string;

/** Bounds the work for a very long header. */
const MAX_LANGUAGES = 20;

/** TypeBox's translations by lowercase language tag. Its export `de_DE`, for example, becomes `de-de`. */
const LOCALES = new Map(
  Object.entries(Locale)
    .filter(([name]) => name.includes("_"))
    .map(([name, translate]) => [name.toLowerCase().replace("_", "-"), translate as Translate]),
);
/**
 * A tag that is not in `LOCALES` normally falls back to the first entry for its language. These tags fall
 * back to the given locale instead.
 */
const PREFERRED_LOCALES: Record<string, string> = {
  es: "es-es",
  fr: "fr-fr",
  "zh-tw": "zh-hant",
  "zh-hk": "zh-hant",
};

/**
 * Returns the TypeBox locale that best matches an `Accept-Language` header, or undefined if English is
 * preferred or nothing matches.
 */
export function translatorFor(header = ""): Translate | undefined {
  const preferences = header
    .toLowerCase()
    .split(",", MAX_LANGUAGES)
    .map((item) => ({
      tag: item.split(";")[0]?.trim() ?? "",
      weight: Number(/;\s*q=([\d.]+)/.exec(item)?.[1] ?? 1),
    }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight);
  for (const { tag } of preferences) {
    const [language = "", region] = tag.split("-");
    if (language === "en") return undefined;
    const candidates = [`${language}-${region}`, language].flatMap((name) => [
      name,
      Object.hasOwn(PREFERRED_LOCALES, name) ? PREFERRED_LOCALES[name] : name,
    ]);
    const name =
      candidates.find((each) => LOCALES.has(each ?? "")) ??
      [...LOCALES.keys()].find((each) => each.startsWith(`${language}-`));
    if (name) return LOCALES.get(name);
  }
  return undefined;
}
