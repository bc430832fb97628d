import { expect, test } from "vitest";
import { recordingLog } from "../../test/recording-log.ts";
import { AddressBook } from "./address-book.ts";

function addressBook() {
  const { entries, log } = recordingLog();
  let further = 0;
  const transport = {
    variable: "EVAL_ADDRESS",
    address: "configured",
    anotherAddress: async () => `further ${++further}`,
    answers: async () => false,
    async tidy() {},
  };
  return { book: new AddressBook(transport, log), entries };
}

test("an address is given out again only after its last process has gone", async () => {
  const { book } = addressBook();
  const [first, second] = [await book.claim(), await book.claim()];
  for (const claim of [first, second]) claim.listening();
  first.stopping();
  const third = await book.claim();
  await first.release();
  const addresses = [first, second, third, await book.claim()].map(({ address }) => address);
  expect(addresses).toEqual(["configured", "further 1", "further 2", "configured"]);
});

test("a successor waits for the configured address until the function is known to heed another", async () => {
  const { book } = addressBook();
  const first = await book.claim();
  first.stopping();
  const successor = book.claim();
  await first.release();
  expect((await successor).address).toBe("configured");
});

test.each([
  { firstIsWell: true, limit: 1, warnings: 1 },
  { firstIsWell: false, limit: 2, warnings: 0 },
])("further workers that never listen: %o", async ({ firstIsWell, limit, warnings }) => {
  const { book, entries } = addressBook();
  const first = await book.claim();
  if (firstIsWell) first.listening();
  for (let miss = 0; miss < 5; miss++) (await book.claim()).neverListened();
  expect(book.limit).toBe(limit);
  expect(entries).toHaveLength(warnings);
});
