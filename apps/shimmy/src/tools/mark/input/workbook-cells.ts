// Reads the cells of an .xlsx workbook from its XML. Spreadsheets change what people type: `3/4` becomes a
// date, and `-x^2` a broken formula. A workbook library would return only the changed value, so this module
// reads the XML itself in order to report such changes.
//
// `readElements` yields each element when it closes, so the loops below see children before their parent.
import { DAMAGE } from "../damage.ts";
import type { Cell, Row } from "../table.ts";
import { readElements, type XmlElement } from "./workbook-xml.ts";

const MS_PER_DAY = 86_400_000;
/** The IDs of the built-in number formats that show a date or time: 14-22, 27-36, 45-47, 50-58 and 71-81. */
const BUILT_IN_DATE_FORMATS = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8]|7[1-9]|8[01])$/;

/** The workbook-wide data that is needed to interpret a cell. */
export interface CellContext {
  /** The workbook's table of strings, to which text cells refer by index. */
  readonly sharedStrings: readonly string[];
  /** Whether each cell style shows a date or a time. */
  readonly dateStyles: readonly boolean[];
  /** The date from which the workbook counts days, as a Unix time in milliseconds. */
  readonly epoch: number;
}

/** A `t` element holds text, but one inside `rPh` is a pronunciation guide and not part of the cell. */
const isText = ({ name, parent }: XmlElement) => name === "t" && parent?.name !== "rPh";

/** Decodes escapes such as `_x000D_`, which workbooks use for characters that XML cannot hold. */
const unescapeText = (text: string) =>
  text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));

/**
 * Reads the string table. Each `si` element is one string, which may be split across several `t` elements.
 */
export function readSharedStrings(xml: Uint8Array | undefined): string[] {
  const strings: string[] = [];
  let text = "";
  for (const element of readElements(xml)) {
    if (isText(element)) text += element.text;
    if (element.name !== "si") continue;
    strings.push(unescapeText(text));
    text = "";
  }
  return strings;
}

/** Returns whether each cell style (an `xf` element) has a date or time format. */
export function readDateStyles(xml: Uint8Array | undefined): boolean[] {
  const formats = new Map<string, string>();
  const styles: boolean[] = [];
  for (const { name, parent, attributes } of readElements(xml)) {
    const { numFmtId = "0", formatCode = "" } = attributes;
    if (name === "numFmt" && parent?.name === "numFmts") formats.set(numFmtId, formatCode);
    if (name !== "xf" || parent?.name !== "cellXfs") continue;
    // A custom format shows a date or time if its code has one of the letters d, m, y, h and s. First remove
    // the parts in which those letters mean something else: quoted text, the character after `\`, `_` or `*`,
    // and bracketed colours or locales. Elapsed times such as `[h]` are kept.
    const code = formats.get(numFmtId)?.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi, "");
    styles.push(code === undefined ? BUILT_IN_DATE_FORMATS.test(numFmtId) : /[dmyhs]/i.test(code));
  }
  return styles;
}

interface CellContent {
  value?: string;
  formula?: string;
}

/**
 * Reads a sheet's rows. In the XML, `c` is a cell, `v` its value, `f` its formula and the attribute `r` its
 * position.
 */
export function* readRows(xml: Uint8Array, context: CellContext): Generator<Row> {
  let rowNumber = 0;
  let column = -1;
  let cells: Cell[] = [];
  let content: CellContent = {};
  for (const element of readElements(xml)) {
    const { name, text, attributes } = element;
    if (name === "v" || isText(element)) content.value = (content.value ?? "") + text;
    else if (name === "f") content.formula = text;
    else if (name === "c") {
      column = columnIndex(attributes.r) ?? column + 1;
      const cell = toCell(element, content, context);
      if (cell.text !== "" || cell.problem) cells[column] = cell;
      content = {};
    } else if (name === "row") {
      rowNumber = Number(attributes.r) || rowNumber + 1;
      yield { number: rowNumber, cells };
      cells = [];
      column = -1;
    }
  }
}

/** Returns the zero-based column of a cell reference, such as 27 for `AB7`. */
function columnIndex(reference = ""): number | undefined {
  const letters = /^[A-Z]{1,3}/.exec(reference.toUpperCase())?.[0];
  return letters
    ? [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - "A".charCodeAt(0) + 1, 0) - 1
    : undefined;
}

/**
 * Converts a `c` element to a cell. The element's type is `n` (number), `s` (shared string), `inlineStr`
 * (text stored in the cell), `str` (text from a formula), `b` (boolean), `d` (ISO date) or `e` (error).
 */
function toCell({ attributes }: XmlElement, { value, formula }: CellContent, context: CellContext): Cell {
  const { t: type = "n", s: style = "0" } = attributes;
  if (type === "e") {
    const text = formula ? `=${formula}` : (value ?? "");
    return { text, problem: DAMAGE.errorValue };
  }
  // An empty value means that the formula's result was not saved, unless that result is text.
  if (formula !== undefined && (value === undefined || (value === "" && type !== "str")))
    return {
      text: `=${formula}`,
      problem: DAMAGE.noValue,
    };
  if (value === undefined || value === "") return { text: "" };

  const cell = valueToCell(type, value, context.dateStyles[Number(style)] ?? false, context);
  // A formula with only numbers and operators is probably a student's response that the spreadsheet has
  // evaluated, so the cell is flagged. Any other formula is assumed to be the teacher's, and is not flagged.
  const isArithmetic = formula !== undefined && /^[\d\s.+\-*/^()%]+$/.test(formula);
  return isArithmetic ? { ...cell, isCalculated: true } : cell;
}

function valueToCell(type: string, value: string, isDate: boolean, context: CellContext): Cell {
  if (type === "s") return { text: context.sharedStrings[Number(value)] ?? "" };
  if (type === "b") {
    const isTrue = value === "1" || value === "true";
    return { text: isTrue ? "TRUE" : "FALSE", value: isTrue };
  }
  if (type === "d") return dateCell(value);
  const number = Number(value);
  if (type !== "n" || !Number.isFinite(number)) return { text: unescapeText(value) };
  if (isDate) return dateCell(formatDate(number, context.epoch));
  return { text: formatWithoutExponent(number), value: number };
}

function dateCell(text: string): Cell {
  return { text, problem: DAMAGE.date };
}

/** Formats a count of days since `epoch` as a date, a time of day or both, to the nearest second. */
function formatDate(days: number, epoch: number): string {
  const date = new Date(epoch + Math.round((days * MS_PER_DAY) / 1000) * 1000);
  if (Number.isNaN(date.getTime())) return String(days);
  const [day, time = ""] = date.toISOString().slice(0, -".000Z".length).split("T");
  if (days >= 0 && days < 1) return time;
  return Number.isInteger(days) ? `${day}` : `${day} ${time}`;
}

/**
 * Formats a number without an exponent, because an evaluation function could read the `e` of `1e-7` as a
 * symbol.
 */
function formatWithoutExponent(number: number): string {
  const text = String(number);
  if (!text.includes("e")) return text;
  return number.toLocaleString("en-US", { useGrouping: false, maximumSignificantDigits: 21 });
}
