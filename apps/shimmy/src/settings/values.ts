// How people write values. Each kind reads a text or says what it allows.

export interface Kind<T> {
  /** Stands for the value in `--help`. A kind without one is a switch. */
  readonly placeholder?: string;
  /** Throws a `NotAllowed` for a text that is no such value. */
  parse(text: string): T;
  /** Present if the flag repeats: cuts a variable's text into items. */
  split?(text: string): string[];
}

type ListKind<T> = Kind<T> & Required<Pick<Kind<T>, "split">>;

/** Its message ends the sentence "expected …". */
export class NotAllowed extends Error {}

const MS_PER_UNIT: Record<string, number> = {
  ns: 1e-6,
  us: 1e-3,
  µs: 1e-3,
  μs: 1e-3,
  ms: 1,
  s: 1e3,
  m: 6e4,
  h: 36e5,
};
const DURATION_PART = /(\d+\.?\d*|\.\d+)(ns|us|\u00b5s|\u03bcs|ms|s|m|h)/g;
const BYTES_PER_UNIT: Record<string, number> = {
  "": 1,
  k: 1e3,
  m: 1e6,
  g: 1e9,
  ki: 2 ** 10,
  mi: 2 ** 20,
  gi: 2 ** 30,
};
const LARGEST_SIZE = 2 ** 30;
const ON = /^(true|t|1|yes|on)$/i;
const OFF = /^(false|f|0|no|off)$/i;

export function text(placeholder: string): Kind<string> {
  return { placeholder, parse: (given) => given };
}

/** `synonyms` lists further spellings for some of the choices, in lower case. */
export function choice<const T extends string>(
  choices: readonly T[],
  synonyms: { readonly [Choice in T]?: readonly string[] } = {},
): Kind<T> {
  return {
    placeholder: choices.join("|"),
    parse(given) {
      const wanted = given.trim().toLowerCase();
      const chosen = choices.find(
        (each) => each.toLowerCase() === wanted || synonyms[each]?.includes(wanted),
      );
      if (chosen === undefined) throw new NotAllowed(`one of ${choices.join(", ")}`);
      return chosen;
    },
  };
}

export const onOrOff: Kind<boolean> = {
  parse(given) {
    if (ON.test(given.trim())) return true;
    if (OFF.test(given.trim())) return false;
    throw new NotAllowed("true or false (also 1/0, yes/no, on/off)");
  },
};

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): Kind<number> {
  return {
    placeholder: "N",
    parse(given) {
      const number = /^\+?\d+$/.test(given.trim()) ? Number(given) : Number.NaN;
      if (number >= least && number <= most) return number;
      const range = most === Number.MAX_SAFE_INTEGER ? `, ${least} or more` : ` from ${least} to ${most}`;
      throw new NotAllowed(`a whole number${range}`);
    },
  };
}

/** Go's spelling, in milliseconds. */
export const duration: Kind<number> = {
  placeholder: "TIME",
  parse(given) {
    const written = given.trim().replace(/^\+/, "");
    if (/^0+$/.test(written)) return 0;
    if (/^\d+(\.\d+)?$/.test(written)) throw new NotAllowed(`a duration with a unit, such as ${written}s`);
    if (written === "" || written.replace(DURATION_PART, "") !== "") {
      throw new NotAllowed("a duration such as 500ms, 30s, 1m30s or 1.5h");
    }
    const parts = [...written.matchAll(DURATION_PART)];
    return parts.reduce((sum, [, amount, unit = ""]) => sum + Number(amount) * (MS_PER_UNIT[unit] ?? 0), 0);
  },
};

export function zeroIsNoLimit(kind: Kind<number>): Kind<number> {
  return { ...kind, parse: (given) => kind.parse(given) || Number.POSITIVE_INFINITY };
}

export const size: Kind<number> = {
  placeholder: "SIZE",
  parse(given) {
    const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) ?([kmg]i?)?b?$/.exec(given.trim().toLowerCase()) ?? [];
    const bytes = Math.floor(Number(amount) * (BYTES_PER_UNIT[unit] ?? 0));
    if (bytes >= 1 && bytes <= LARGEST_SIZE) return bytes;
    throw new NotAllowed("a size from 1 byte to 1GiB, such as 65536, 500kB or 32MiB");
  },
};

export const argument: ListKind<string> = {
  ...text("ARG"),
  // The Go shim trims the items of a variable, so images hold lists such as "-m, main".
  split: (list) => list.split(",").map((item) => item.trim()),
};

export const assignment: ListKind<[name: string, value: string]> = {
  placeholder: "KEY=value",
  parse(given) {
    const equals = given.indexOf("=");
    if (equals < 1) throw new NotAllowed("KEY=value");
    return [given.slice(0, equals), given.slice(equals + 1)];
  },
  split: (list) => list.split(/,(?=[^,]*=)/).map((item) => item.trim()),
};

export const hostAndPort: Kind<string> = {
  placeholder: "HOST:PORT",
  parse(given) {
    const port = Number(/^(?:\[[^\]]+\]|[\w.-]*):(\d+)$/.exec(given.trim())?.[1]);
    if (port >= 1 && port <= 65_535) return given.trim();
    throw new NotAllowed("a host and a port, such as 127.0.0.1:7321");
  },
};

export function url(scheme: "http" | "ws"): Kind<string> {
  return {
    placeholder: "URL",
    parse(given) {
      const written = given.trim();
      const fits = new RegExp(`^${scheme}s?://`, "i").test(written) && URL.canParse(written);
      if (fits && new URL(written).port !== "0") return written;
      throw new NotAllowed(`a URL such as ${scheme}://127.0.0.1:7321, or one with ${scheme}s://`);
    },
  };
}

/** Each item is a list in turn, since no host has a comma and a flag is often given several. */
export const hostPatterns: ListKind<string[]> = {
  placeholder: "HOST",
  parse: (given) => given.split(",").map(hostPattern),
  split: (list) => [list],
};

/** As a URL's host would be written, so that the two can be compared. */
function hostPattern(given: string): string {
  const [, wildcard = "", name = ""] = /^(\*\.)?(.*)$/s.exec(given.trim()) ?? [];
  const host = /:.*:/.test(name) && !name.startsWith("[") ? `[${name}]` : name;
  const isBare = /^(\[[^\]]+\]|[^\s*/:@?#\\]+)$/.test(host) && URL.canParse(`http://${host}`);
  if (isBare) return wildcard + new URL(`http://${host}`).hostname;
  throw new NotAllowed("hosts with no scheme or port, such as app.example.com or *.example.com");
}

export const absolutePaths: ListKind<string> = {
  ...argument,
  placeholder: "PATH",
  parse(given) {
    if (given.startsWith("/")) return given;
    throw new NotAllowed("a path that begins with /");
  },
};

/** nsjail's spelling. */
export const binds: ListKind<{ source: string; target: string }> = {
  ...argument,
  placeholder: "PATH[:INSIDE]",
  parse(given) {
    const [, source, target] = /^([^:]+)(?::(\/[^:]*))?$/.exec(given) ?? [];
    if (source) return { source, target: target ?? source };
    throw new NotAllowed("a path, or one and where the function sees it: /host/data:/data");
  },
};

/** A setting that may only be off. */
export function unsupported(reason: string): Kind<false> {
  return {
    parse(given) {
      if (OFF.test(given.trim())) return false;
      throw new NotAllowed(`nothing: ${reason}`);
    },
  };
}

/** Outer white space is dropped, since a header cannot carry it and `echo` leaves a newline in a secret. */
export const key: Kind<string> = {
  placeholder: "KEY",
  parse(given) {
    if (given !== "" && given.trim() === "") throw new NotAllowed("a key that is more than white space");
    return given.trim();
  },
};

export const sentryDsn: Kind<string> = {
  placeholder: "DSN",
  parse(given) {
    if (/^https?:\/\/\w+(:\w*)?@([\w.-]+|\[[\da-f:]+\])(:\d+)?\/(.+\/)?\d+$/i.test(given.trim()))
      return given.trim();
    throw new NotAllowed("a DSN such as https://KEY@HOST/1");
  },
};
