// Chooses the language of validation messages.
import type { TValidationError } from "typebox/error";
import { Locale } from "typebox/system";

export type Translate = (error: TValidationError) => string;

/** Only this many entries of an `Accept-Language` header are read, so that a very long header is cheap. */
const MAX_LANGUAGES = 20;

/** TypeBox's translations by lowercase language tag. For example, `Locale.de_DE` has the key `de-de`. */
const LOCALES = new Map(
  Object.entries(Locale)
    // The members without an underscore, such as `Get` and `Set`, are not translations.
    .filter(([name]) => name.includes("_"))
    .map(([name, translate]) => [name.toLowerCase().replace("_", "-"), translate as Translate]),
);
/**
 * A tag that is not in `LOCALES` normally falls back to the first locale there with the same language. This
 * table overrides that choice. A bare language such as `es` also covers regional tags such as `es-co`.
 */
const PREFERRED_LOCALES: Record<string, string> = {
  es: "es-es",
  fr: "fr-fr",
  "zh-tw": "zh-hant",
  "zh-hk": "zh-hant",
};

/**
 * Returns the TypeBox translation that best matches an `Accept-Language` header. Returns undefined if the
 * best match is English, or if nothing matches.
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
    // `subtag` is a region, as in `de-de`, or a script, as in `zh-hant`.
    const [language = "", subtag] = tag.split("-");
    if (language === "en") return undefined;
    const candidates = [`${language}-${subtag}`, language].flatMap((name) => [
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
