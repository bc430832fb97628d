import { expect, test } from "vitest";
import { recordEvents } from "../../test/record-events.ts";
import { AddressAllocator } from "./address-allocator.ts";

function createAllocator() {
  const { events, emit } = recordEvents();
  let further = 0;
  const transport = {
    variable: "EVAL_ADDRESS",
    address: "configured",
    anotherAddress: async () => `further ${++further}`,
    answers: async () => false,
    async tidy() {},
  };
  return { allocator: new AddressAllocator(transport, emit), events };
}

test("an address is given out again only after its last process has gone", async () => {
  const { allocator } = createAllocator();
  const [first, second] = [await allocator.claim(), await allocator.claim()];
  for (const claim of [first, second]) claim.markListening();
  first.markStopping();
  const third = await allocator.claim();
  await first.release();
  const addresses = [first, second, third, await allocator.claim()].map(({ address }) => address);
  expect(addresses).toEqual(["configured", "further 1", "further 2", "configured"]);
});

test("a successor waits for the configured address until the function is known to accept another", async () => {
  const { allocator } = createAllocator();
  const first = await allocator.claim();
  first.markStopping();
  const successor = allocator.claim();
  await first.release();
  expect((await successor).address).toBe("configured");
});

test.each([
  { firstIsListening: true, limit: 1, warnings: 1 },
  { firstIsListening: false, limit: 2, warnings: 0 },
])("further workers that never listen: %o", async ({ firstIsListening, limit, warnings }) => {
  const { allocator, events } = createAllocator();
  const first = await allocator.claim();
  if (firstIsListening) first.markListening();
  for (let attempt = 0; attempt < 5; attempt++) (await allocator.claim()).markNeverListened();
  expect(allocator.limit).toBe(limit);
  expect(events).toHaveLength(warnings);
});
