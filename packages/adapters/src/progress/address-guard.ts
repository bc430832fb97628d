// A callback's URL is the caller's, so it must not lead to anything that only shimmy can reach.
import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { isIP, type LookupFunction } from "node:net";
import ipaddr from "ipaddr.js";
import type { ProgressOptions } from "./options.ts";

export type Resolve = (host: string) => Promise<LookupAddress[]>;

/** The URL is not one that shimmy may post to. */
export class Refusal extends Error {}

const LONGEST_URL = 2048;
/** A look-up cannot be cancelled, so those of a slow name server would pile up. */
const MOST_LOOKUPS = 64;
const GLOBAL_UNICAST = ipaddr.parseCIDR("2000::/3");

export function isPublic(address: string): boolean {
  if (!isIP(address) || address.includes("%")) return false;
  // This reads an IPv4-mapped address as the IPv4 address that it is.
  const parsed = ipaddr.process(address);
  return parsed.range() === "unicast" && (parsed.kind() === "ipv4" || parsed.match(GLOBAL_UNICAST));
}

export class AddressGuard {
  readonly #rules: Pick<ProgressOptions, "allowedHosts" | "allowsPrivateNetworks">;
  readonly #resolve: Resolve;
  readonly #lookups = new Map<string, Promise<LookupAddress[]>>();

  constructor(
    rules: Pick<ProgressOptions, "allowedHosts" | "allowsPrivateNetworks">,
    resolve: Resolve = (host) => lookup(host, { all: true }),
  ) {
    this.#rules = rules;
    this.#resolve = resolve;
  }

  /** Throws a Refusal for all that can be told without a look-up. */
  check(text: string): URL {
    if (text.length > LONGEST_URL || !URL.canParse(text)) throw new Refusal("it is no URL, or too long");
    const url = new URL(text);
    if (!/^https?:$/.test(url.protocol)) throw new Refusal("it is not http or https");
    const host = bare(url.hostname);
    const { allowedHosts } = this.#rules;
    const covers = (allowed: string) =>
      allowed.startsWith("*.") ? host.endsWith(allowed.slice(1)) : host === allowed;
    if (allowedHosts.length > 0 && !allowedHosts.map(bare).some(covers)) {
      throw new Refusal(`${host} is not in --progress-allowed-hosts`);
    }
    // Node dials an address as it stands, with no look-up.
    if (isIP(host)) this.#checkAddress(host);
    return url;
  }

  /** For the connection itself, so that the addresses that are judged are the ones that are dialled. */
  readonly lookup: LookupFunction = (host, { all }, done) => {
    this.#lookUp(host).then(
      (found) => (all ? done(null, found) : done(null, found[0]?.address ?? "", found[0]?.family)),
      (error) => done(error, ""),
    );
  };

  async #lookUp(host: string): Promise<LookupAddress[]> {
    let finding = this.#lookups.get(host);
    if (!finding) {
      if (this.#lookups.size >= MOST_LOOKUPS) throw new Error("too many names are being looked up");
      finding = this.#resolve(host).finally(() => this.#lookups.delete(host));
      this.#lookups.set(host, finding);
    }
    const found = await finding;
    if (found.length === 0) throw new Error("the name has no address");
    for (const { address } of found) this.#checkAddress(address);
    return found;
  }

  #checkAddress(address: string): void {
    if (this.#rules.allowsPrivateNetworks || isPublic(address)) return;
    throw new Refusal(`${address} is not a public address (--progress-allow-private-networks)`);
  }
}

function bare(host: string): string {
  return host.toLowerCase().replace(/^\[|\]$|\.$/g, "");
}
