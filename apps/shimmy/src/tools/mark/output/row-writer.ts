import type { Terminal } from "../../terminal.ts";
import type { Destination } from "./destination.ts";
import type { Encoder, OutputRow } from "./formats.ts";

/**
 * Rows are written in batches, because writing one row takes about as long as a fast function takes to mark
 * it. Larger batches are slower, because the rows then live long enough to burden the garbage collector.
 */
const BATCH_CHARACTERS = 2 * 1024;

export interface RowWriter {
  add(cells: OutputRow): Promise<void> | undefined;
  end(): Promise<void>;
}

/** Writes the start of the output, and returns a writer for its rows. */
export async function startWriting(
  encoder: Encoder,
  destination: Destination,
  terminal: Terminal,
): Promise<RowWriter> {
  const batch: OutputRow[] = [];
  let batchCharacters = 0;
  function writeBatch(): Promise<void> {
    batchCharacters = 0;
    if (!destination.isFile) terminal.prepareForStdout();
    return destination.write(encoder.encode(batch.splice(0)));
  }

  await destination.write(encoder.start);
  return {
    add(cells) {
      batch.push(cells);
      for (const cell of cells) batchCharacters += (cell?.text.length ?? 0) + 1;
      return batchCharacters >= BATCH_CHARACTERS ? writeBatch() : undefined;
    },
    async end() {
      await writeBatch();
      if (encoder.end) await destination.write(await encoder.end());
    },
  };
}
