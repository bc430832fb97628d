// Makes a Linux executable of Node and the application, with no tool that depends on the architecture.
import type { Range } from "./icu.ts";

const [LOAD, INTERP, NOTE, PHDR] = [1, 3, 4, 6];
const ENTRY_BYTES = 56;
/** The largest page size that Linux uses on either architecture. */
const PAGE = 0x10000;
const FIELDS = ["offset", "address", "physical", "fileSize", "memorySize", "align"] as const;

type Segment = Record<"type" | "flags" | (typeof FIELDS)[number], number>;

/**
 * Puts the application into a range of zeros, as the note that Node looks for. Then cuts out the rest of that
 * range, and everything that is never loaded: symbols, debugging data and section headers.
 */
export function buildElf(node: Buffer, zeros: Range, resource: string, blob: Buffer): Buffer {
  const tableStart = Number(node.readBigUInt64LE(32));
  const segments = Array.from({ length: node.readUInt16LE(56) }, (_, index) =>
    readSegment(node, tableStart + index * ENTRY_BYTES),
  );
  const find = (type: number, holds = (_: Segment) => true) => {
    const found = segments.find((segment) => segment.type === type && holds(segment));
    if (!found) throw new Error(`this Node has an unknown layout: see its segments of type ${type}`);
    return found;
  };
  const host = find(LOAD, (load) => load.offset <= zeros.start && zeros.end <= endOf(load));

  // The table grows by one entry, into the interpreter's name and the build's notes, which follow it.
  const tableEnd = tableStart + segments.length * ENTRY_BYTES;
  const interpreter = find(INTERP, ({ offset }) => offset === tableEnd);
  const note = find(NOTE, (old) => old.offset < endOf(interpreter) + 8 && old.fileSize >= ENTRY_BYTES);
  node.copy(node, tableEnd + ENTRY_BYTES, tableEnd, endOf(interpreter));
  place(interpreter, interpreter, tableEnd + ENTRY_BYTES, interpreter.fileSize);
  place(find(PHDR), find(PHDR), tableStart, tableEnd + ENTRY_BYTES - tableStart);

  const content = noteOf(resource, blob);
  place(note, host, roundUp(zeros.start, 4), content.length);
  const cut = { start: roundUp(endOf(note), PAGE), end: roundUp(zeros.end, PAGE) - PAGE };
  if (cut.start >= cut.end) throw new Error("the application is too large for the room in this Node");
  content.copy(node, note.offset);

  const fileEnd = Math.max(...segments.map(endOf));
  const remainder = { ...host };
  place(remainder, host, cut.end, endOf(host) - cut.end);
  place(host, host, host.offset, cut.start - host.offset);
  segments.splice(segments.indexOf(host) + 1, 0, remainder);
  for (const [index, segment] of segments.entries()) {
    if (segment.offset >= cut.end) segment.offset -= cut.end - cut.start;
    if (segment.type === LOAD && (segment.address - segment.offset) % segment.align !== 0) {
      throw new Error("this Node has an unknown layout: a segment needs larger pages");
    }
    writeSegment(node, tableStart + index * ENTRY_BYTES, segment);
  }
  node.writeUInt16LE(segments.length, 56);
  // Where the section headers are, and how many.
  node.fill(0, 40, 48).fill(0, 60, 64);
  return Buffer.concat([node.subarray(0, cut.start), node.subarray(cut.end, fileEnd)]);
}

/** Moves a segment to a part of the file that is mapped as `within` is. */
function place(segment: Segment, within: Segment, offset: number, size: number): void {
  const address = within.address + offset - within.offset;
  Object.assign(segment, { offset, address, physical: address, fileSize: size, memorySize: size });
}

function noteOf(name: string, content: Buffer): Buffer {
  const start = 12 + roundUp(name.length + 1, 4);
  const note = Buffer.alloc(start + roundUp(content.length, 4));
  note.writeUInt32LE(name.length + 1, 0);
  note.writeUInt32LE(content.length, 4);
  note.write(name, 12);
  content.copy(note, start);
  return note;
}

function readSegment(file: Buffer, at: number): Segment {
  const wide = FIELDS.map((field, index) => [field, Number(file.readBigUInt64LE(at + 8 + 8 * index))]);
  return { type: file.readUInt32LE(at), flags: file.readUInt32LE(at + 4), ...Object.fromEntries(wide) };
}

function writeSegment(file: Buffer, at: number, segment: Segment): void {
  file.writeUInt32LE(segment.type, at);
  file.writeUInt32LE(segment.flags, at + 4);
  for (const [index, field] of FIELDS.entries())
    file.writeBigUInt64LE(BigInt(segment[field]), at + 8 + 8 * index);
}

function endOf({ offset, fileSize }: Segment): number {
  return offset + fileSize;
}

function roundUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}
