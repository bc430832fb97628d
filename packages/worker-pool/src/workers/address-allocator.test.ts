import { expect, test } from "vitest";
import { recordEvents } from "../../test/record-events.ts";
import { AddressAllocator } from "./address-allocator.ts";

function createAllocator(transportOverrides = {}) {
  const { events, emit } = recordEvents();
  let additionalAddresses = 0;
  // A fake socket transport. `answers` reports that nothing is listening, and `tidy` has no socket file to
  // remove.
  const transport = {
    variable: "EVAL_ADDRESS",
    address: "configured",
    anotherAddress: async () => `additional ${++additionalAddresses}`,
    answers: async () => false,
    async tidy() {},
    ...transportOverrides,
  };
  return { allocator: new AddressAllocator(transport, emit), events };
}

test("reuses an address only after its claim is released, not while its worker is still stopping", async () => {
  const { allocator } = createAllocator();
  const [first, second] = [await allocator.claim(), await allocator.claim()];
  // Once the second worker listens, the allocator knows that the function accepts other addresses. So `third`
  // gets a new address, instead of waiting for `first` to release the configured one.
  for (const claim of [first, second]) claim.markListening();
  first.markStopping();
  const third = await allocator.claim();
  await first.release();
  const addresses = [first, second, third, await allocator.claim()].map(({ address }) => address);
  expect(addresses).toEqual(["configured", "additional 1", "additional 2", "configured"]);
});

test("a replacement worker waits briefly for the configured address if the function is not known to accept other addresses", async () => {
  const { allocator } = createAllocator();
  const first = await allocator.claim();
  first.markStopping();
  const replacement = allocator.claim();
  await first.release();
  expect((await replacement).address).toBe("configured");
});

// If the first worker listens and the additional workers never do, the function must be ignoring the
// addresses that it is given. If the first worker does not listen either, the failures prove nothing, so the
// initial limit of two workers stays.
test.each([
  { firstIsListening: true, limit: 1, warnings: 1 },
  { firstIsListening: false, limit: 2, warnings: 0 },
])(
  "when additional workers never listen, limits the pool to one worker only if the first worker is listening: %o",
  async ({ firstIsListening, limit, warnings }) => {
    const { allocator, events } = createAllocator();
    const first = await allocator.claim();
    if (firstIsListening) first.markListening();
    // Five failures exceed `MAX_FAILED_WORKERS`, so the test also shows that the warning is not repeated.
    for (let attempt = 0; attempt < 5; attempt++) (await allocator.claim()).markNeverListened();
    expect(allocator.maxSupportedWorkers).toBe(limit);
    expect(events).toHaveLength(warnings);
  },
);

test("the warning about an address that is in use leaves out the password in its URL", async () => {
  const address = "http://user:pass@word@127.0.0.1:1/";
  const { allocator, events } = createAllocator({ address, answers: async () => true });
  await allocator.claim();
  expect(events[0].message).toContain("http://127.0.0.1:1/");
  expect(events[0].message).not.toContain("word");
});
