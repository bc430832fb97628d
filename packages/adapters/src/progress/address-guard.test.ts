// These tests make no DNS lookups or connections. They only classify addresses, and use a stub resolver.
import { promisify } from "node:util";
import { expect, test, vi } from "vitest";
import { AddressGuard, BlockedUrlError, isPublicAddress } from "./address-guard.ts";

const createGuard = (rules = {}, resolve = vi.fn()) =>
  new AddressGuard({ allowedHosts: [], allowsPrivateNetworks: false, ...rules }, resolve);
const lookUp = (guard, host = "name.test") => promisify(guard.lookup)(host, { all: true });
const addresses = (...list) => list.map((address) => ({ address, family: address.includes(":") ? 6 : 4 }));

/**
 * Addresses from the special-purpose IPv4 ranges: "this network", private, carrier-grade NAT, loopback,
 * link-local, protocol assignments, documentation, benchmarking, multicast, reserved and broadcast.
 */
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
  // Unspecified, loopback, and IPv6 forms that embed an IPv4 address (7f00:1 is 127.0.0.1, a00:1 is
  // 10.0.0.1).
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
  // Discard-only, Teredo, documentation, 6to4, unassigned, unique local and link-local.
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
  // An address with a zone ID, site-local, multicast, and two strings that are not IP addresses.
  ...["fe80::1%lo", "fec0::1", "ff02::1", "not an address", "127.1"],
])("%s is not public", (address) => expect(isPublicAddress(address)).toBe(false));

// Each IPv4 address here lies just outside a private range or the carrier-grade NAT range.
test.each(["11.0.0.1", "172.15.255.255", "172.32.0.1", "100.128.0.1", "::ffff:11.0.0.1", "2600::1"])(
  "%s is public",
  (address) => expect(isPublicAddress(address)).toBe(true),
);

test.each([
  // The URL parser reads the full-width zero as 0.0.0.0, and every other host here as a loopback address.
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
  // A private host after a user name, other protocols, no protocol, and a URL that is too long.
  ...[
    "http://a.test@10.0.0.1/",
    "ftp://a.test/",
    "file:///a",
    "a.test",
    `https://a.test/${"x".repeat(3000)}`,
  ],
])("URL %# is rejected without a DNS lookup", (url) =>
  expect(() => createGuard().checkUrl(url)).toThrow(BlockedUrlError),
);

test.each([
  ["https://app.test/x", true],
  ["https://APP.test.:8443/x", true],
  ["https://a.b.hooks.test/", true],
  ["https://hooks.test/", false],
  ["https://evilhooks.test/", false],
  ["https://app.test.other.test/", false],
  ["https://app.test@other.test/", false],
  ["https://other.test/app.test", false],
  // A private address is rejected even if it is listed in `allowedHosts`.
  ["http://10.0.0.1/", false],
])("checks %s against allowedHosts without a DNS lookup (allowed: %s)", (url, allowed) => {
  const resolve = vi.fn();
  const check = () =>
    createGuard({ allowedHosts: ["app.test", "*.hooks.test", "10.0.0.1"] }, resolve).checkUrl(url);
  if (allowed) expect(check()).toBeInstanceOf(URL);
  else expect(check).toThrow(BlockedUrlError);
  expect(resolve).not.toHaveBeenCalled();
});

test("a host name is checked on every lookup, and rejected if any of its addresses is not public", async () => {
  const dnsResults = [addresses("11.0.0.1"), addresses("11.0.0.1", "::ffff:10.0.0.1")];
  const guard = createGuard({}, async () => dnsResults.shift());
  expect(await lookUp(guard)).toEqual(addresses("11.0.0.1"));
  await expect(lookUp(guard)).rejects.toThrow(BlockedUrlError);
});

test("concurrent lookups of one host name are shared, and at most 64 names may be pending", async () => {
  const resolve = vi.fn(() => new Promise(() => {}));
  const guard = createGuard({}, resolve);
  // Each of 64 names is looked up twice, and no lookup ever finishes.
  for (let index = 0; index < 128; index++) void lookUp(guard, `${index % 64}.test`);
  await expect(lookUp(guard, "one-more.test")).rejects.toThrow("too many");
  expect(resolve).toHaveBeenCalledTimes(64);
});
