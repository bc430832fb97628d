// An .xlsx workbook is a ZIP archive of XML files. This module unpacks those files and parses their XML.
import { unescape as unescapeUrl } from "node:querystring";
import { encodingFromByteOrderMark } from "@shimmy/protocol/internal";
import { unzipSync } from "fflate";
import { Parser } from "saxen";
import { UsageError } from "../../../usage-error.ts";

export const MAX_WORKBOOK_BYTES = 256e6;
/** XML is parsed in chunks of this size, so that a large sheet's elements are not all in memory at once. */
const CHUNK_BYTES = 256 * 1024;

/** The message calls the workbook "it", because the file's name is put in front of the message later. */
export const workbookTooLarge = () =>
  new UsageError(
    `it unpacks to more than ${MAX_WORKBOOK_BYTES / 1e6} MB; save the sheet as CSV, which has no limit`,
  );

const workbookDamaged = (cause: Error) =>
  new UsageError(`the workbook is damaged (${cause.message}); save it again`, { cause });

/**
 * Throws if the archive would unpack to more than `MAX_WORKBOOK_BYTES`. Otherwise returns a function that
 * unpacks one file by its path. The lookup ignores case and percent-encoding, and treats a backslash as a
 * slash.
 */
export function openArchive(archive: Uint8Array): (path: string) => Uint8Array | undefined {
  function unzip(filter: (file: { name: string; originalSize: number }) => boolean) {
    try {
      return Object.values(unzipSync(archive, { filter }));
    } catch (error) {
      throw workbookDamaged(error as Error);
    }
  }
  let unpackedBytes = 0;
  // The filter rejects every file, so this call adds up the sizes without unpacking anything.
  unzip(({ originalSize }) => {
    unpackedBytes += originalSize;
    return false;
  });
  if (unpackedBytes > MAX_WORKBOOK_BYTES) throw workbookTooLarge();
  const normalize = (path: string) => unescapeUrl(path).replaceAll("\\", "/").toLowerCase();
  return (path) => unzip(({ name }) => normalize(name) === normalize(path))[0];
}

export type Attributes = Readonly<Record<string, string | undefined>>;

export interface XmlElement {
  readonly name: string;
  readonly parent: XmlElement | undefined;
  readonly attributes: Attributes;
  /** The text directly inside this element, without the text of its children. */
  text: string;
}

/**
 * Yields each element as it closes, so children come before their parent. Namespace prefixes are removed from
 * names.
 */
export function* readElements(xml: Uint8Array | undefined): Generator<XmlElement> {
  if (!xml) return;
  const localName = (name: string) => name.slice(name.indexOf(":") + 1);
  const closed: XmlElement[] = [];
  let current: XmlElement | undefined;
  const addText = (text: string) => {
    if (current) current.text += text;
  };
  const parser = new Parser();
  parser.on("openTag", (name, getAttributes) => {
    const attributes: Record<string, string> = {};
    for (const [key, value] of Object.entries(getAttributes()))
      attributes[localName(key)] = decodeEntities(value);
    current = { name: localName(name), parent: current, attributes, text: "" };
  });
  // The XML standard requires a parser to convert every line ending to \n.
  parser.on("text", (text) => addText(decodeEntities(text.replace(/\r\n?/g, "\n"))));
  parser.on("cdata", addText);
  parser.on("closeTag", () => {
    if (current) closed.push(current);
    current = current?.parent;
  });
  parser.on("error", (error) => {
    throw workbookDamaged(error);
  });

  const decoder = new TextDecoder(encodingFromByteOrderMark(xml));
  for (let at = 0; at < xml.length; at += CHUNK_BYTES) {
    parser.write(decoder.decode(xml.subarray(at, at + CHUNK_BYTES), { stream: true }));
    yield* closed.splice(0);
  }
  parser.end();
  yield* closed;
}

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/**
 * Decodes XML entities. saxen's own decoder is not used, because it corrupts characters above U+FFFF, such as
 * mathematical italics.
 */
function decodeEntities(text: string): string {
  return text.replace(/&(?:#(\d+|x[\da-fA-F]+)|(amp|lt|gt|quot|apos));/g, (entity, code, name) => {
    if (name) return ENTITIES[name] ?? entity;
    // The leading zero turns `x41` into the hexadecimal `0x41`, and does not change a decimal number.
    const codePoint = Number(`0${code}`);
    return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : entity;
  });
}
