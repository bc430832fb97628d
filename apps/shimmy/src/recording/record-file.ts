// Appends lines to the record. A problem with the disk drops lines, and never reaches a request.
import { constants, type Stats } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";

/** Lines are collected for this long, because one write for each request would cost noticeable CPU time. */
const BATCH_MS = 50;
/** This much may wait for a slow disk. A larger line is accepted if nothing else is waiting. */
const MAX_PENDING_BYTES = 32 * 2 ** 20;
const PIPE_RETRY_MS = 2;
const CLOSE_TIMEOUT_MS = 10_000;
const OWNER_ONLY = 0o600;
const NEWLINE = Buffer.from("\n");
/** Without O_NONBLOCK, a full pipe would block one of Node's threads, and the process could not exit. */
const OPEN_FLAGS = constants.O_RDWR | constants.O_APPEND | constants.O_CREAT | (constants.O_NONBLOCK ?? 0);

export type DropReason = "slow_disk" | "size_limit" | "write_error";

export interface RecordFileOptions {
  readonly path: string;
  readonly maxBytes: number;
  readonly onDrop: (lines: number, reason: DropReason, cause?: Error) => void;
}

interface OpenFile {
  readonly handle: FileHandle;
  readonly stats: Stats;
  /** True if the last line was cut off, by a crash or a full disk. */
  endsMidLine: boolean;
}

export class RecordFile {
  readonly #options: RecordFileOptions;
  #file: OpenFile;
  #queue: Buffer[] = [];
  /** The lines that are queued or being written. */
  readonly #pending = { lines: 0, bytes: 0 };
  #writing: Promise<void> | undefined;

  /** Rejects if the file cannot be written, or cannot be made private. */
  static async open(options: RecordFileOptions): Promise<RecordFile> {
    return new RecordFile(options, await openFile(options.path));
  }

  private constructor(options: RecordFileOptions, file: OpenFile) {
    this.#options = options;
    this.#file = file;
  }

  /** `line` must end with a line break. */
  append(line: Buffer): void {
    const pending = this.#pending;
    if (pending.bytes > 0 && pending.bytes + line.length > MAX_PENDING_BYTES) {
      this.#options.onDrop(1, "slow_disk");
      return;
    }
    pending.lines++;
    pending.bytes += line.length;
    this.#queue.push(line);
    this.#writing ??= this.#writeQueue();
  }

  /** Resolves when every line has been written, or the disk has had long enough. */
  async close(): Promise<void> {
    await Promise.race([this.#writing, sleep(CLOSE_TIMEOUT_MS, undefined, { ref: false })]);
    if (this.#writing) this.#options.onDrop(this.#pending.lines, "slow_disk");
    else await this.#file.handle.close().catch(() => {});
  }

  async #writeQueue(): Promise<void> {
    while (this.#queue.length > 0) {
      await sleep(BATCH_MS);
      const batch = this.#queue;
      this.#queue = [];
      await this.#writeBatch(batch);
      this.#pending.lines -= batch.length;
      for (const line of batch) this.#pending.bytes -= line.length;
    }
    this.#writing = undefined;
  }

  async #writeBatch(batch: Buffer[]): Promise<void> {
    const { maxBytes, onDrop } = this.#options;
    let unwritten = Buffer.alloc(0);
    let lines = batch;
    try {
      let size = await this.#followRotation();
      const start = this.#file.endsMidLine ? [NEWLINE] : [];
      size += start.length;
      lines = batch.filter(({ length }) => {
        size += length;
        return size <= maxBytes;
      });
      if (lines.length < batch.length) onDrop(batch.length - lines.length, "size_limit");
      if (lines.length > 0) unwritten = Buffer.concat([...start, ...lines]);
      while (unwritten.length > 0) unwritten = unwritten.subarray(await this.#writeSome(unwritten));
    } catch (error) {
      const linesLeft = unwritten.length > 0 ? countLineBreaks(unwritten) : lines.length;
      onDrop(Math.min(linesLeft, lines.length), "write_error", error as Error);
    }
  }

  async #writeSome(bytes: Buffer): Promise<number> {
    try {
      const { bytesWritten } = await this.#file.handle.write(bytes);
      if (bytesWritten > 0) this.#file.endsMidLine = bytes[bytesWritten - 1] !== NEWLINE[0];
      return bytesWritten;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      return sleep(PIPE_RETRY_MS, 0);
    }
  }

  /** Starts a new file if the old one has been renamed or removed. Returns the size of the file in use. */
  async #followRotation(): Promise<number> {
    const { path } = this.#options;
    const old = this.#file;
    const now = await stat(path).catch(() => undefined);
    if (now?.ino === old.stats.ino && now.dev === old.stats.dev) return now.size;
    this.#file = await openFile(path);
    await old.handle.close().catch(() => {});
    return this.#file.stats.size;
  }
}

async function openFile(path: string): Promise<OpenFile> {
  const handle = await open(path, OPEN_FLAGS, OWNER_ONLY);
  try {
    const stats = await handle.stat();
    if (!stats.isFile()) return { handle, stats, endsMidLine: false };
    // A file that already exists keeps its mode when it is opened.
    if (stats.mode & 0o077) await handle.chmod(OWNER_ONLY);
    const last = await handle.read(Buffer.alloc(1), 0, 1, Math.max(0, stats.size - 1));
    return { handle, stats, endsMidLine: last.bytesRead > 0 && !last.buffer.equals(NEWLINE) };
  } catch (error) {
    await handle.close();
    throw error;
  }
}

function countLineBreaks(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(NEWLINE); at >= 0; at = bytes.indexOf(NEWLINE, at + 1)) count++;
  return count;
}
