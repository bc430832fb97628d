// Nothing here is looked up or dialled: addresses are only classified, and the resolver is the test's.
import { promisify } from "node:util";
import { expect, test, vi } from "vitest";
import { AddressGuard, isPublic, Refusal } from "./address-guard.ts";

const guardOf = (rules = {}, resolve = vi.fn()) =>
  new AddressGuard({ allowedHosts: [], allowsPrivateNetworks: false, ...rules }, resolve);
const lookUp = (guard, host = "name.test") => promisify(guard.lookup)(host, { all: true });
const addresses = (...list) => list.map((address) => ({ address, family: address.includes(":") ? 6 : 4 }));

const NOT_PUBLIC_V4 = [
  ...[
    "0.0.0.0",
    "0.1.2.3",
    "10.0.0.1",
    "100.64.0.1",
    "127.0.0.1",
    "127.255.255.254",
    "169.254.0.1",
    "172.16.0.1",
  ],
  ...["172.31.255.255", "192.0.0.8", "192.0.2.1", "192.168.1.1", "198.18.0.1", "198.51.100.1", "203.0.113.1"],
  ...["224.0.0.1", "240.0.0.1", "255.255.255.255"],
];

test.each([
  ...NOT_PUBLIC_V4.flatMap((address) => [address, `::ffff:${address}`]),
  ...[
    "::",
    "::1",
    "::7f00:1",
    "::127.0.0.1",
    "::ffff:7f00:1",
    "::ffff:0:a00:1",
    "64:ff9b::a00:1",
    "64:ff9b:1::1",
  ],
  ...[
    "100::1",
    "2001::1",
    "2001:db8::1",
    "2002:a00:1::",
    "3fff::1",
    "4000::1",
    "fc00::1",
    "fd00::1",
    "fe80::1",
  ],
  ...["fe80::1%lo", "fec0::1", "ff02::1", "not an address", "127.1"],
])("%s is not public", (address) => expect(isPublic(address)).toBe(false));

test.each(["11.0.0.1", "172.15.255.255", "172.32.0.1", "100.128.0.1", "::ffff:11.0.0.1", "2600::1"])(
  "%s is public",
  (address) => expect(isPublic(address)).toBe(true),
);

test.each([
  ...[
    "127.0.0.1",
    "127.1",
    "2130706433",
    "0x7f.1",
    "017700000001",
    "127.0.0.1.",
    "０",
    "[::1]",
    "[::ffff:127.0.0.1]",
  ].map((host) => `http://${host}/`),
  ...[
    "http://a.test@10.0.0.1/",
    "ftp://a.test/",
    "file:///a",
    "a.test",
    `https://a.test/${"x".repeat(3000)}`,
  ],
])("URL %# is refused as it stands", (url) => expect(() => guardOf().check(url)).toThrow(Refusal));

test.each([
  ["https://app.test/x", true],
  ["https://APP.test.:8443/x", true],
  ["https://a.b.hooks.test/", true],
  ["https://hooks.test/", false],
  ["https://evilhooks.test/", false],
  ["https://app.test.other.test/", false],
  ["https://app.test@other.test/", false],
  ["https://other.test/app.test", false],
  ["http://10.0.0.1/", false],
])("with a list of hosts, %s allowed is %s, before any look-up", (url, allowed) => {
  const resolve = vi.fn();
  const check = () => guardOf({ allowedHosts: ["app.test", "*.hooks.test", "10.0.0.1"] }, resolve).check(url);
  if (allowed) expect(check()).toBeInstanceOf(URL);
  else expect(check).toThrow(Refusal);
  expect(resolve).not.toHaveBeenCalled();
});

test("a name is refused if any of its addresses is, at every look-up", async () => {
  const answers = [addresses("11.0.0.1"), addresses("11.0.0.1", "::ffff:10.0.0.1")];
  const guard = guardOf({}, async () => answers.shift());
  expect(await lookUp(guard)).toEqual(addresses("11.0.0.1"));
  await expect(lookUp(guard)).rejects.toThrow(Refusal);
});

test("look-ups that never end do not pile up", async () => {
  const resolve = vi.fn(() => new Promise(() => {}));
  const guard = guardOf({}, resolve);
  for (let name = 0; name < 128; name++) void lookUp(guard, `${name % 64}.test`);
  await expect(lookUp(guard)).rejects.toThrow("too many");
  expect(resolve).toHaveBeenCalledTimes(64);
});
