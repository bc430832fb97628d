// A quarter of Node is ICU's data on how each language writes dates, units and so on, which shimmy never
// asks for. The data is an archive with a table of contents, so entries can be left out, as icupkg does.
// What stays is English, Unicode's own tables and the charset converters.

/** The archive's magic number and format name, two bytes into its header. */
const SIGNATURE = Buffer.from("\xda\x27\x14\0\0\0\0\0\x02\0CmnD", "latin1");
const UNUSED = /\.dict$|\/(translit|rbnf)\/|\/(?!(en|en_US|en_US_POSIX|res_index)\.)[a-z]{2,3}(_\w+)?\.res$/;

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Shrinks the archive where it stands in a Node executable, and returns the range that is now zeros. */
export function trimIcuData(node: Buffer): Range {
  const header = node.indexOf(SIGNATURE) - 2;
  if (header < 0) throw new Error("this Node holds no ICU data");
  // The table's offsets count from the table.
  const table = header + node.readUInt16LE(header);
  const field = (index: number, at: number) => node.readUInt32LE(table + 4 + 8 * index + at);
  // No length is recorded, so the last entry, a language, only marks the end of the one before.
  const entries = Array.from({ length: node.readUInt32LE(table) - 1 }, (_, index) => ({
    name: field(index, 0),
    start: table + field(index, 4),
    end: table + field(index + 1, 4),
  }));
  const nameAt = (offset: number) => node.toString("latin1", table + offset, node.indexOf(0, table + offset));
  const kept = entries.filter(({ name }) => !UNUSED.test(nameAt(name)));

  let at = table + field(0, 4);
  const end = table + field(entries.length, 4);
  node.writeUInt32LE(kept.length, table);
  for (const [index, entry] of kept.entries()) {
    node.writeUInt32LE(entry.name, table + 4 + 8 * index);
    node.writeUInt32LE(at - table, table + 8 + 8 * index);
    at += node.copy(node, at, entry.start, entry.end);
  }
  node.fill(0, at, end);
  return { start: at, end };
}
