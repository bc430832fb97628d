import type { TValidationError } from "typebox/error";
import { Locale } from "typebox/system";

export type Translate = (error: TValidationError) => string;

const LOCALES = new Map(
  Object.entries(Locale)
    .filter(([name]) => name.includes("_"))
    .map(([name, translate]) => [name.toLowerCase().replace("_", "-"), translate as Translate]),
);
/** Where the first locale of a language is not the one meant. */
const MEANT: Record<string, string> = { es: "es-es", fr: "fr-fr", "zh-tw": "zh-hant", "zh-hk": "zh-hant" };

/** The best of TypeBox's locales for an `Accept-Language` header. Undefined for English. */
export function translatorFor(header = ""): Translate | undefined {
  const wishes = header
    .toLowerCase()
    .split(",", 20)
    .map((item) => ({
      tag: item.split(";")[0]?.trim() ?? "",
      weight: Number(/;\s*q=([\d.]+)/.exec(item)?.[1] ?? 1),
    }))
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight);
  for (const { tag } of wishes) {
    const [language = "", region] = tag.split("-");
    if (language === "en") return undefined;
    const names = [`${language}-${region}`, language].flatMap((name) => [
      name,
      Object.hasOwn(MEANT, name) ? MEANT[name] : name,
    ]);
    const name =
      names.find((each) => LOCALES.has(each ?? "")) ??
      [...LOCALES.keys()].find((each) => each.startsWith(`${language}-`));
    if (name) return LOCALES.get(name);
  }
  return undefined;
}
