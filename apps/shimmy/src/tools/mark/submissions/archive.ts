// Reads a zip file of submissions in memory. Workbooks are read with fflate, but yauzl is used here, because
// fflate does not say whether an entry is a link, is encrypted or fails its checksum.
import type { FileHandle } from "node:fs/promises";
import { extname } from "node:path";
import { crc32, inflateRawSync } from "node:zlib";
import { fromBufferPromise, getFileNameLowLevel, type Entry as ZipEntry, type ZipFile } from "yauzl";
import { UsageError } from "../../../usage-error.ts";
import { readChunk } from "../input/source.ts";
import { MAX_WORKBOOK_BYTES } from "../input/workbook-xml.ts";
import { quoteStart } from "../table.ts";
import { type Entry, MAX_ENTRIES, tooManyEntries } from "./entry.ts";
import type { DecodeName } from "./file-names.ts";
import { PROBLEMS, type Problem } from "./problems.ts";

/** The first four bytes of a zip file, and of an empty one, in hex. */
const SIGNATURES = ["504b0304", "504b0506"];
/** Documents from Microsoft Office, LibreOffice and Apple's Numbers are zip files with one of these entries. */
const DOCUMENT_ENTRY =
  /^(\[Content_Types\]\.xml|_rels.\.rels|xl.workbook\.xml|mimetype|Index.Document\.iwa)$/i;

const STORED = 0;
const DEFLATED = 8;
const UTF8_FLAG = 0x800;
const UNICODE_PATH_FIELD = 0x7075;
/** The upper half of an entry's attributes is its Unix mode, whose top four bits are the type of file. */
const LINK_TYPE = 0b1010;

const tooLarge = () =>
  new UsageError(`it unpacks to more than ${MAX_WORKBOOK_BYTES / 1e6} MB; unpack it, and mark the folder`);

/** Whether the input is a zip file of submissions, and not a workbook or another kind of file. */
export async function isSubmissionsArchive(source: FileHandle, file: string): Promise<boolean> {
  const extension = extname(file).toLowerCase();
  if (extension === ".xlsx" || !SIGNATURES.includes((await readChunk(source, 0, 4)).toString("hex")))
    return false;
  try {
    const { zipEntries } = await openZip(source);
    return !zipEntries.some(({ fileNameRaw }) => DOCUMENT_ENTRY.test(fileNameRaw.toString()));
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    // Either reader will refuse the file, so the name only chooses the advice.
    return extension === ".zip";
  }
}

/** Lists the entries and checks the limits, without unpacking anything. */
async function openZip(source: FileHandle): Promise<{ bytes: Buffer; zip: ZipFile; zipEntries: ZipEntry[] }> {
  const { size } = await source.stat();
  if (size > MAX_WORKBOOK_BYTES) throw tooLarge();
  const bytes = await readChunk(source, 0, size);
  try {
    const zip = await fromBufferPromise(bytes, { decodeStrings: false, validateEntrySizes: false });
    if (zip.entryCount > MAX_ENTRIES) throw tooManyEntries();
    const zipEntries: ZipEntry[] = [];
    let packedBytes = 0;
    let unpackedBytes = 0;
    for await (const zipEntry of zip.eachEntry()) {
      packedBytes += zipEntry.compressedSize;
      unpackedBytes += zipEntry.uncompressedSize;
      if (unpackedBytes > MAX_WORKBOOK_BYTES) throw tooLarge();
      if (packedBytes > size) throw new Error("its entries overlap");
      zipEntries.push(zipEntry);
    }
    // yauzl's types wrongly declare this offset as a boolean.
    const listingEnd = Number(zip.readEntryCursor);
    // Old programs let the count of entries overflow, and the students after that count would be lost.
    if (bytes.toString("hex", listingEnd, listingEnd + 4) === "504b0102")
      throw new Error("it has more entries than it declares");
    return { bytes, zip, zipEntries };
  } catch (cause) {
    if (cause instanceof UsageError) throw cause;
    const reason = (cause as Error).message;
    throw new UsageError(
      `the zip file cannot be read (${reason}); download it again, or unpack it and mark the folder`,
      { cause },
    );
  }
}

export async function listArchive(source: FileHandle, decodeName: DecodeName): Promise<Entry[]> {
  const { bytes, zip, zipEntries } = await openZip(source);

  async function unpack(zipEntry: ZipEntry, maxBytes: number): Promise<Buffer | Problem> {
    const { compressionMethod, compressedSize, uncompressedSize } = zipEntry;
    if (zipEntry.externalFileAttributes >>> 28 === LINK_TYPE) return PROBLEMS.link;
    if (zipEntry.isEncrypted()) return PROBLEMS.encrypted;
    if (uncompressedSize > maxBytes) return PROBLEMS.tooLarge;
    if (compressionMethod !== STORED && compressionMethod !== DEFLATED) return PROBLEMS.compression;
    try {
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(zipEntry, { minimal: true });
      const packed = bytes.subarray(fileDataStart, fileDataStart + compressedSize);
      // The limits were checked against the declared size, so an entry must not unpack to more than that.
      const content =
        compressionMethod === STORED || packed.length === 0
          ? packed
          : inflateRawSync(packed, { maxOutputLength: uncompressedSize + 1 });
      return content.length === uncompressedSize && crc32(content) === zipEntry.crc32
        ? content
        : PROBLEMS.damaged;
    } catch {
      return PROBLEMS.damaged;
    }
  }

  const entries = new Map<string, Entry>();
  for (const zipEntry of zipEntries) {
    // Some Windows programs separate folders with backslashes, and macOS writes accents as separate characters.
    const name = nameOf(zipEntry, decodeName).replaceAll("\\", "/").normalize();
    const path = name.split("/").filter((part) => part !== "" && part !== ".");
    if (path.includes(".."))
      throw new UsageError(`it has the path ${quoteStart(name)}, which does not say whose file it is`);
    if (path.length === 0) continue;
    const kind = name.endsWith("/") ? "folder" : "file";
    const key = `${kind}:${path.join("/")}`;
    const isRepeated = entries.has(key);
    entries.set(key, {
      path,
      kind,
      read: async (maxBytes) => (isRepeated ? PROBLEMS.repeated : unpack(zipEntry, maxBytes)),
    });
  }
  return [...entries.values()];
}

function nameOf(
  { generalPurposeBitFlag, fileNameRaw, extraFields }: ZipEntry,
  decodeName: DecodeName,
): string {
  const isUnicode =
    generalPurposeBitFlag & UTF8_FLAG || extraFields.some(({ id }) => id === UNICODE_PATH_FIELD);
  return isUnicode
    ? getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, true)
    : decodeName(fileNameRaw);
}
