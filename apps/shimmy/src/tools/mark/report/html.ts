// Builds HTML in which every value is text, unless it was itself built as HTML.

export class Html {
  readonly source: string;

  /** `source` is trusted, so it must not come from the input or from the function. */
  constructor(source: string) {
    this.source = source;
  }
}

export type Content = Html | string | false | undefined | readonly Content[];

/**
 * Control characters, zero-width spaces and changes of direction. They are shown by name, because they are
 * often why a response that looks right was marked wrong.
 */
const INVISIBLE = /(?![\t\n]|\r\n)[\p{Cc}\u200b\u202a-\u202e\u2060\u2066-\u2069\ufeff]/gu;

const nameOf = (character: string) =>
  `‹U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}›`;

function toSource(content: Content): string {
  if (content instanceof Html) return content.source;
  if (typeof content !== "string") return content ? content.map(toSource).join("") : "";
  return content
    .replace(INVISIBLE, nameOf)
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template tag that escapes strings, joins arrays, and leaves out `false` and `undefined`. */
export function html(template: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(template.map((literal, index) => literal + toSource(values[index])).join(""));
}
