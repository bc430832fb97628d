// Protects against server-side request forgery (SSRF). A client chooses the callback URL, to which shimmy
// posts the progress of the client's request. That URL must not give access to internal services.
import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { isIP, type LookupFunction } from "node:net";
import ipaddr from "ipaddr.js";
import type { ProgressOptions } from "./options.ts";

export type DnsResolver = (host: string) => Promise<LookupAddress[]>;
type AddressRules = Pick<ProgressOptions, "allowedHosts" | "allowsPrivateNetworks">;

/** shimmy is not allowed to post to this URL. */
export class BlockedUrlError extends Error {
  /** The option that could be changed to allow the URL, if there is one. */
  readonly option: keyof AddressRules | undefined;

  constructor(message: string, option?: keyof AddressRules) {
    super(message);
    this.option = option;
  }
}

const MAX_URL_LENGTH = 2048;
/** A DNS lookup cannot be cancelled, so without a limit a slow name server would make lookups pile up. */
const MAX_PENDING_LOOKUPS = 64;
const IPV6_GLOBAL_UNICAST = ipaddr.parseCIDR("2000::/3");

export function isPublicAddress(address: string): boolean {
  // A `%` starts an IPv6 zone ID, as in `fe80::1%eth0`, which names a local network interface.
  if (!isIP(address) || address.includes("%")) return false;
  // `ipaddr.process` converts an IPv4-mapped IPv6 address to IPv4, so that the IPv4 ranges apply to it.
  const parsed = ipaddr.process(address);
  // ipaddr.js reports "unicast" for any address outside its special ranges, even in unassigned IPv6 space.
  return parsed.range() === "unicast" && (parsed.kind() === "ipv4" || parsed.match(IPV6_GLOBAL_UNICAST));
}

/** Checks a callback URL, and the addresses that its host name resolves to, against the rules. */
export class AddressGuard {
  readonly #rules: AddressRules;
  readonly #resolver: DnsResolver;
  readonly #pendingLookups = new Map<string, Promise<LookupAddress[]>>();

  constructor(rules: AddressRules, resolver: DnsResolver = (host) => lookup(host, { all: true })) {
    this.#rules = rules;
    this.#resolver = resolver;
  }

  /** Parses a URL and runs every check that needs no DNS lookup. Throws a `BlockedUrlError` if one fails. */
  checkUrl(text: string): URL {
    if (text.length > MAX_URL_LENGTH || !URL.canParse(text)) {
      throw new BlockedUrlError("the URL is invalid or too long");
    }
    const url = new URL(text);
    if (!/^https?:$/.test(url.protocol)) throw new BlockedUrlError("the URL must use http or https");
    const host = normalizeHost(url.hostname);
    const { allowedHosts } = this.#rules;
    const matchesHost = (pattern: string) =>
      pattern.startsWith("*.") ? host.endsWith(pattern.slice(1)) : host === pattern;
    if (allowedHosts.length > 0 && !allowedHosts.map(normalizeHost).some(matchesHost)) {
      throw new BlockedUrlError(`${host} is not one of the allowed hosts`, "allowedHosts");
    }
    // Node connects to an IP address without calling `lookup`, so the address must be checked here.
    if (isIP(host)) this.#checkAddress(host);
    return url;
  }

  /**
   * Pass this as the `lookup` option of the HTTP request. The connection then uses exactly the addresses that
   * were checked, so a name server cannot switch to a private address after the check (DNS rebinding).
   */
  readonly lookup: LookupFunction = (host, { all }, done) => {
    this.#resolveAndCheck(host).then(
      (addresses) =>
        all ? done(null, addresses) : done(null, addresses[0]?.address ?? "", addresses[0]?.family),
      (error) => done(error, ""),
    );
  };

  async #resolveAndCheck(host: string): Promise<LookupAddress[]> {
    let pending = this.#pendingLookups.get(host);
    if (!pending) {
      if (this.#pendingLookups.size >= MAX_PENDING_LOOKUPS)
        throw new Error("too many DNS lookups are pending");
      pending = this.#resolver(host).finally(() => this.#pendingLookups.delete(host));
      this.#pendingLookups.set(host, pending);
    }
    const addresses = await pending;
    if (addresses.length === 0) throw new Error("the host name has no address");
    for (const { address } of addresses) this.#checkAddress(address);
    return addresses;
  }

  #checkAddress(address: string): void {
    if (this.#rules.allowsPrivateNetworks || isPublicAddress(address)) return;
    throw new BlockedUrlError(
      `${address} is not a public address, and private networks are not allowed`,
      "allowsPrivateNetworks",
    );
  }
}

/** Converts to lower case, and removes the brackets around an IPv6 address and any trailing dot. */
function normalizeHost(host: string): string {
  return host.toLowerCase().replace(/^\[|\]$|\.$/g, "");
}
