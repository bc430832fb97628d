// Writes zip files field by field, so that tests can imitate other programs and damaged files.
import { crc32, deflateRawSync } from "node:zlib";

const littleEndian = (bytes) => (value) => {
  const buffer = Buffer.alloc(8);
  buffer.writeBigUInt64LE(BigInt(value));
  return buffer.subarray(0, bytes);
};
const [u8, u16, u32, u64] = [1, 2, 4, 8].map(littleEndian);
const join = (...parts) => Buffer.concat(parts);
const extraField = (id, data) => join(u16(id), u16(data.length), data);
const IN_ZIP64_FIELD = 0xffffffff;

/**
 * Each entry has a `name` and `content`, and may override the other fields. A name that is a string is
 * flagged as UTF-8, and one that is a Buffer is not. `count` is the number of entries to declare.
 */
export function createZip(entries, { zip64 = false, count = entries.length } = {}) {
  const records = [];
  const directory = [];
  let offset = 0;
  for (const entry of entries) {
    const [name, content] = [Buffer.from(entry.name), Buffer.from(entry.content)];
    const { method = 8, mode = 0, flags = typeof entry.name === "string" ? 0x800 : 0, unicodeName } = entry;
    const packed = method === 8 ? deflateRawSync(content) : content;
    const { crc = crc32(content), size = content.length, packedSize = packed.length } = entry;
    const extra = join(
      ...(zip64 ? [extraField(1, join(u64(size), u64(packedSize)))] : []),
      ...(unicodeName ? [extraField(0x7075, join(u8(1), u32(crc32(name)), Buffer.from(unicodeName)))] : []),
    );
    const sizes = [packedSize, size].map((value) => u32(zip64 ? IN_ZIP64_FIELD : value));
    const header = join(
      u16(45),
      u16(flags),
      u16(method),
      u32(0),
      u32(crc),
      ...sizes,
      u16(name.length),
      u16(extra.length),
    );
    directory.push(
      join(u32(0x02014b50), u16(0x32d), header, Buffer.alloc(8), u16(mode), u32(offset), name, extra),
    );
    records.push(join(u32(0x04034b50), header, name, extra, packed));
    offset += records.at(-1).length;
  }
  const listing = Buffer.concat(directory);
  const zip64End = join(
    ...[
      u32(0x06064b50),
      u64(44),
      u16(45),
      u16(45),
      u64(0),
      u64(count),
      u64(count),
      u64(listing.length),
      u64(offset),
    ],
    ...[u32(0x07064b50), u32(0), u64(offset + listing.length), u32(1)],
  );
  const shortCount = u16(zip64 ? 0xffff : count);
  const end = join(u32(0x06054b50), u32(0), shortCount, shortCount, u32(listing.length), u32(offset), u16(0));
  return Buffer.concat([...records, listing, ...(zip64 ? [zip64End] : []), end]);
}
