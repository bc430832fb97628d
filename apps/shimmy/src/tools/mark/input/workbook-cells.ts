// Reads the cells of an .xlsx workbook from its XML. Spreadsheets change what people type: `3/4` becomes a
// date, and `-x^2` a broken formula. A workbook library would return only the changed value, so this module
// reads the XML itself in order to report such changes.
//
// `readElements` yields each element when it closes, so the loops below see children before their parent.
import { DAMAGE } from "../damage.ts";
import type { Cell, Row } from "../table.ts";
import { numberCell } from "./workbook-numbers.ts";
import { columnIndex, parseRange, type Range } from "./workbook-ranges.ts";
import { readElements, type XmlElement } from "./workbook-xml.ts";

const MS_PER_DAY = 86_400_000;
/** The IDs of the built-in number formats that show a date or time: 14-22, 27-36, 45-47, 50-58 and 71-81. */
const BUILT_IN_DATE_FORMATS = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8]|7[1-9]|8[01])$/;

/** The workbook-wide data that is needed to interpret a cell. */
export interface CellContext {
  /** The workbook's table of strings, to which text cells refer by index. */
  readonly sharedStrings: readonly Cell[];
  readonly styles: readonly Style[];
  /** The date from which the workbook counts days, as a Unix time in milliseconds. */
  readonly epoch: number;
  /** Set by a program that cannot calculate formulas. Such a program usually saves 0 as their value. */
  readonly needsCalculation: boolean;
}

interface Style {
  /** Whether the style shows a date or a time. */
  readonly isDate: boolean;
  /** Whether its font is a superscript or a subscript. Excel formats the start of a cell's text this way. */
  readonly isRaised: boolean;
}

/** A `t` element holds text, but one inside `rPh` is a pronunciation guide and not part of the cell. */
const isText = ({ name, parent }: XmlElement) => name === "t" && parent?.name !== "rPh";

const isRaisedFont = ({ name, attributes }: XmlElement) =>
  name === "vertAlign" && /^(super|sub)script$/.test(attributes.val ?? "");

/** Decodes escapes such as `_x000D_`, which workbooks use for characters that XML cannot hold. */
const unescapeText = (text: string) =>
  text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));

/** Collects one string. A string may be split into runs (`r`), each with its own font and `t` element. */
class RichText {
  #text = "";
  #isRunRaised = false;
  #hasRaisedText = false;

  add(element: XmlElement): void {
    if (isRaisedFont(element)) this.#isRunRaised = true;
    else if (element.name === "r") this.#isRunRaised = false;
    else if (isText(element)) {
      this.#text += element.text;
      this.#hasRaisedText ||= this.#isRunRaised && element.text.trim() !== "";
    }
  }

  toCell(): Cell {
    const text = unescapeText(this.#text);
    return this.#hasRaisedText ? { text, problem: DAMAGE.raisedText } : { text };
  }
}

/** Reads the string table, in which each `si` element is one string. */
export function readSharedStrings(xml: Uint8Array | undefined): Cell[] {
  const strings: Cell[] = [];
  let text = new RichText();
  for (const element of readElements(xml)) {
    text.add(element);
    if (element.name !== "si") continue;
    strings.push(text.toCell());
    text = new RichText();
  }
  return strings;
}

/** Reads the cell styles, which are `xf` elements. */
export function readStyles(xml: Uint8Array | undefined): Style[] {
  const formats = new Map<string, string>();
  const raisedFonts = new Set<number>();
  let fontCount = 0;
  const styles: Style[] = [];
  for (const element of readElements(xml)) {
    const { name, parent, attributes } = element;
    if (isRaisedFont(element) && parent?.parent?.name === "fonts") raisedFonts.add(fontCount);
    if (name === "font" && parent?.name === "fonts") fontCount++;
    const { numFmtId = "0", formatCode = "" } = attributes;
    if (name === "numFmt" && parent?.name === "numFmts") formats.set(numFmtId, formatCode);
    if (name !== "xf" || parent?.name !== "cellXfs") continue;
    // A custom format shows a date or time if its code has one of the letters d, m, y, h and s. First remove
    // the parts in which those letters mean something else: quoted text, the character after `\`, `_` or `*`,
    // and bracketed colours or locales. Elapsed times such as `[h]` are kept.
    const code = formats.get(numFmtId)?.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi, "");
    styles.push({
      isDate: code === undefined ? BUILT_IN_DATE_FORMATS.test(numFmtId) : /[dmyhs]/i.test(code),
      isRaised: raisedFonts.has(Number(attributes.fontId)),
    });
  }
  return styles;
}

interface CellContent {
  value?: string;
  formula?: string;
  inlineText?: RichText;
}

/**
 * Reads a sheet's rows. In the XML, `c` is a cell, `v` its value, `f` its formula and the attribute `r` its
 * position. Merged ranges are listed after the last row, and are passed to `onMerge`.
 */
export function* readRows(
  xml: Uint8Array,
  context: CellContext,
  onMerge?: (range: Range) => void,
): Generator<Row> {
  let rowNumber = 0;
  let column = -1;
  let cells: Cell[] = [];
  let content: CellContent = {};
  /** Only the first cell of an array formula has an `f`. This has the last row of such a formula, by column. */
  const arrayBottoms: number[] = [];
  for (const element of readElements(xml)) {
    const { name, text, attributes, parent } = element;
    if (name === "v") content.value = text;
    else if (name === "f") {
      content.formula = text;
      const range = attributes.t === "array" ? parseRange(attributes.ref) : undefined;
      if (range) for (let at = range.left; at <= range.right; at++) arrayBottoms[at] = range.bottom;
    } else if (name === "c") {
      column = columnIndex(attributes.r) ?? column + 1;
      const isInArray = (arrayBottoms[column] ?? 0) >= (Number(parent?.attributes.r) || rowNumber + 1);
      const cell = toCell(element, content, isInArray, context);
      if (cell.text !== "" || cell.problem) cells[column] = cell;
      content = {};
    } else if (name === "row") {
      rowNumber = Number(attributes.r) || rowNumber + 1;
      yield { number: rowNumber, cells };
      cells = [];
      column = -1;
    } else if (name === "mergeCell") {
      const range = parseRange(attributes.ref);
      if (range) onMerge?.(range);
    } else if (name === "r" || isText(element) || isRaisedFont(element)) {
      content.inlineText ??= new RichText();
      content.inlineText.add(element);
    }
  }
}

/**
 * Converts a `c` element to a cell. The element's type is `n` (number), `s` (shared string), `inlineStr`
 * (text stored in the cell), `str` (text from a formula), `b` (boolean), `d` (ISO date) or `e` (error).
 */
function toCell(
  { attributes }: XmlElement,
  content: CellContent,
  isInArray: boolean,
  context: CellContext,
): Cell {
  const { t: type = "n", s: styleIndex = "0" } = attributes;
  const { formula } = content;
  // Some programs write both an inline string and a `v`, which is then only a copy or a placeholder.
  const hasInlineText = type === "inlineStr" || type === "str" || content.value === undefined;
  const inlineCell = hasInlineText ? content.inlineText?.toCell() : undefined;
  const value = inlineCell?.text ?? content.value;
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
  if (context.needsCalculation && (formula !== undefined || isInArray) && type === "n" && Number(value) === 0)
    return { text: formula ? `=${formula}` : value, problem: DAMAGE.notCalculated };

  const style = context.styles[Number(styleIndex)];
  const cell = inlineCell ?? valueToCell(type, value, style?.isDate ?? false, context);
  if (style?.isRaised && cell.text.trim() !== "") return { problem: DAMAGE.raisedText, ...cell };
  // A formula with only numbers and operators is probably a student's response that the spreadsheet has
  // evaluated, so the cell is flagged. Any other formula is assumed to be the teacher's, and is not flagged.
  const isArithmetic = formula !== undefined && /^[\d\s.+\-*/^()%]+$/.test(formula);
  return isArithmetic ? { ...cell, isCalculated: true } : cell;
}

function valueToCell(type: string, value: string, isDate: boolean, context: CellContext): Cell {
  if (type === "s") return context.sharedStrings[Number(value)] ?? { text: "" };
  if (type === "b") {
    const isTrue = value === "1" || value === "true";
    return { text: isTrue ? "TRUE" : "FALSE", value: isTrue };
  }
  if (type === "d") return dateCell(value);
  const number = Number(value);
  if (type !== "n" || !Number.isFinite(number)) return { text: unescapeText(value) };
  if (isDate) return dateCell(formatDate(number, context.epoch));
  return numberCell(number);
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
