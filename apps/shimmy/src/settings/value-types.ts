// The types that a flag or setting can have. Other modules import them as `types`, as in `types.integer(0)`.

/** Parses the text of a flag or an environment variable. */
export interface ValueType<T> {
  /**
   * The word that stands for the value in help, such as the N in `--port N`. A type without a placeholder is
   * a switch, which takes no value.
   */
  readonly placeholder?: string;
  /** The values to offer in shell completion. */
  readonly choices?: readonly string[];
  /** Throws an `InvalidValueError` if the text is not valid. */
  parse(text: string): T;
  /**
   * Splits an environment variable into items, each of which is then passed to `parse`. Only list types have
   * this method. On the command line, a list is given by repeating its flag.
   */
  split?(text: string): string[];
}

type ListType<T> = ValueType<T> & Required<Pick<ValueType<T>, "split">>;

/** An invalid value. The message describes the valid values, and completes the sentence "expected …". */
export class InvalidValueError extends Error {}

/** The units of a duration. `µs` is listed twice: with the micro sign, and with the Greek letter mu. */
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
/** Matches a number and its unit, such as the `1m` or the `30s` in `1m30s`. */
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
const MAX_BYTE_SIZE = 2 ** 30;
const TRUE_PATTERN = /^(true|t|1|yes|on)$/i;
const FALSE_PATTERN = /^(false|f|0|no|off)$/i;

/** Any text, exactly as typed. `placeholder` stands for the value in help, such as FILE. */
export function text(placeholder: string): ValueType<string> {
  return { placeholder, parse: (input) => input };
}

/** One of a fixed set of names, ignoring case. `synonyms` lists other accepted spellings, in lower case. */
export function choice<const T extends string>(
  choices: readonly T[],
  synonyms: { readonly [Choice in T]?: readonly string[] } = {},
): ValueType<T> {
  return {
    placeholder: choices.join("|"),
    choices,
    parse(input) {
      const wanted = input.trim().toLowerCase();
      const chosen = choices.find(
        (name) => name.toLowerCase() === wanted || synonyms[name]?.includes(wanted),
      );
      if (chosen === undefined) throw new InvalidValueError(`one of ${choices.join(", ")}`);
      return chosen;
    },
  };
}

/** A switch. Its flag means true unless a value is attached, as in `--h2c=false`. */
export const boolean: ValueType<boolean> = {
  parse(input) {
    if (TRUE_PATTERN.test(input.trim())) return true;
    if (FALSE_PATTERN.test(input.trim())) return false;
    throw new InvalidValueError("true or false (also 1/0, yes/no, on/off)");
  },
};

export function integer(min: number, max = Number.MAX_SAFE_INTEGER): ValueType<number> {
  return {
    placeholder: "N",
    parse(input) {
      const number = /^\+?\d+$/.test(input.trim()) ? Number(input) : Number.NaN;
      if (number >= min && number <= max) return number;
      const range = max === Number.MAX_SAFE_INTEGER ? `, ${min} or more` : ` from ${min} to ${max}`;
      throw new InvalidValueError(`a whole number${range}`);
    },
  };
}

/** A duration in the syntax of Go's `time.ParseDuration`, such as `1m30s`, parsed to milliseconds. */
export const duration: ValueType<number> = {
  placeholder: "TIME",
  parse(input) {
    const trimmed = input.trim().replace(/^\+/, "");
    if (/^0+$/.test(trimmed)) return 0;
    if (/^\d+(\.\d+)?$/.test(trimmed))
      throw new InvalidValueError(`a duration with a unit, such as ${trimmed}s`);
    if (trimmed === "" || trimmed.replace(DURATION_PART, "") !== "") {
      throw new InvalidValueError("a duration such as 500ms, 30s, 1m30s or 1.5h");
    }
    const parts = [...trimmed.matchAll(DURATION_PART)];
    return parts.reduce((sum, [, amount, unit = ""]) => sum + Number(amount) * (MS_PER_UNIT[unit] ?? 0), 0);
  },
};

/** Wraps a numeric type so that 0 is parsed as `Infinity`. */
export function zeroMeansUnlimited(type: ValueType<number>): ValueType<number> {
  return { ...type, parse: (input) => type.parse(input) || Number.POSITIVE_INFINITY };
}

/** A duration in milliseconds, where 0 means no timeout. */
export const timeout = zeroMeansUnlimited(duration);

/** A size such as `500kB` or `32MiB`, parsed to bytes. */
export const byteSize: ValueType<number> = {
  placeholder: "SIZE",
  parse(input) {
    const bytes = parseBytes(input);
    if (bytes >= 1 && bytes <= MAX_BYTE_SIZE) return bytes;
    throw new InvalidValueError("a size from 1 byte to 1GiB, such as 65536, 500kB or 32MiB");
  },
};

/**
 * Like `byteSize`, but with no maximum. Zero means no limit, and is parsed as 0 rather than `Infinity`. Other
 * sizes below `min` are rejected, which catches a forgotten unit, such as `512` instead of `512MiB`.
 */
export function byteSizeOrUnlimited({ min }: { min: string }): ValueType<number> {
  return {
    placeholder: "SIZE",
    parse(input) {
      const bytes = parseBytes(input);
      // Only a literal zero, such as `0` or `0MB`, means no limit. A size such as `0.5`, which rounds down to
      // 0 bytes, is invalid.
      if (/^0+\D*$/.test(input.trim()) && bytes === 0) return 0;
      if (bytes >= parseBytes(min) && Number.isSafeInteger(bytes)) return bytes;
      throw new InvalidValueError(`a size of at least ${min}, such as 512MiB or 2GB, or 0 for no limit`);
    },
  };
}

/** Returns NaN if the text is not a size. */
function parseBytes(input: string): number {
  const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) ?([kmg]i?)?b?$/.exec(input.trim().toLowerCase()) ?? [];
  return Math.floor(Number(amount) * (BYTES_PER_UNIT[unit] ?? 0));
}

/** A list of strings. Each flag gives one item. An environment variable separates its items with commas. */
export const argumentList: ListType<string> = {
  ...text("ARG"),
  // shimmy replaces an older program, the Go shim, which trims each item. Existing deployments therefore have
  // lists with spaces, such as "-m, main".
  split: (list) => list.split(",").map((item) => item.trim()),
};

/** A list of environment variables, each written as `KEY=value`. */
export const envAssignments: ListType<[name: string, value: string]> = {
  placeholder: "KEY=value",
  parse(input) {
    const equals = input.indexOf("=");
    if (equals < 1) throw new InvalidValueError("KEY=value");
    return [input.slice(0, equals), input.slice(equals + 1)];
  },
  // A comma starts a new item only if that item would contain "=", so "A=1,2,B=3" sets A to "1,2".
  split: (list) => list.split(/,(?=[^,]*=)/).map((item) => item.trim()),
};

/**
 * Names of environment variables. A name may end in the wildcard `*`. One flag may hold several names,
 * separated by commas.
 */
export const variablePatterns: ListType<string[]> = {
  placeholder: "NAME",
  parse(input) {
    const patterns = input.split(",").map((pattern) => pattern.trim());
    if (patterns.every((pattern) => /^([^\s=*]+\*?|\*)$/.test(pattern))) return patterns;
    throw new InvalidValueError("a variable's name, such as HOME, or a prefix and a star, such as PYTHON*");
  },
  // `parse` does the splitting, so it receives the environment variable's whole value.
  split: (list) => [list],
};

/** An address such as `127.0.0.1:7321`, `[::1]:7321` or `:7321`. */
export const hostAndPort: ValueType<string> = {
  placeholder: "HOST:PORT",
  parse(input) {
    const port = Number(/^(?:\[[^\]]+\]|[\w.-]*):(\d+)$/.exec(input.trim())?.[1]);
    if (port >= 1 && port <= 65_535) return input.trim();
    throw new InvalidValueError("a host and a port, such as 127.0.0.1:7321");
  },
};

/** A URL with one of the given schemes, and with any port except 0. */
export function url(schemes: readonly string[]): ValueType<string> {
  return {
    placeholder: "URL",
    parse(input) {
      const trimmed = input.trim();
      const hasScheme = schemes.some((scheme) => trimmed.toLowerCase().startsWith(`${scheme}://`));
      if (hasScheme && URL.canParse(trimmed) && new URL(trimmed).port !== "0") return trimmed;
      const alternatives = schemes.slice(1).map((scheme) => `, or one with ${scheme}://`);
      throw new InvalidValueError(`a URL such as ${schemes[0]}://127.0.0.1:7321${alternatives.join("")}`);
    },
  };
}

/** Host names, each of which may start with `*.`. One flag may hold several, separated by commas. */
export const hostPatterns: ListType<string[]> = {
  placeholder: "HOST",
  parse: (input) => input.split(",").map(normalizeHostPattern),
  // `parse` does the splitting, so it receives the environment variable's whole value.
  split: (list) => [list],
};

/** Normalizes a host as `URL` does, so that it can be compared with the host of a request's `callbackUrl`. */
function normalizeHostPattern(input: string): string {
  const [, wildcard = "", name = ""] = /^(\*\.)?(.*)$/s.exec(input.trim()) ?? [];
  const isIpv6 = /:.*:/.test(name);
  const host = isIpv6 && !name.startsWith("[") ? `[${name}]` : name;
  // The host must be a bracketed IPv6 address or a bare name. The name may not contain white space, `*`, or
  // the punctuation that marks a URL's other parts, such as its port or path.
  const isHostOnly = /^(\[[^\]]+\]|[^\s*/:@?#\\]+)$/.test(host) && URL.canParse(`http://${host}`);
  if (isHostOnly) return wildcard + new URL(`http://${host}`).hostname;
  throw new InvalidValueError("hosts with no scheme or port, such as app.example.com or *.example.com");
}

export const absolutePaths: ListType<string> = {
  ...argumentList,
  placeholder: "PATH",
  parse(input) {
    if (input.startsWith("/")) return input;
    throw new InvalidValueError("a path that begins with /");
  },
};

/**
 * Bind mounts, each written as `source` or `source:target`. The target is an absolute path in the sandbox,
 * and defaults to the source.
 */
export const bindMounts: ListType<{ source: string; target: string }> = {
  ...argumentList,
  placeholder: "PATH[:INSIDE]",
  parse(input) {
    const [, source, target] = /^([^:]+)(?::(\/[^:]*))?$/.exec(input) ?? [];
    if (source) return { source, target: target ?? source };
    throw new InvalidValueError(
      "a path, optionally followed by its path inside the sandbox, as in /host/data:/data",
    );
  },
};

/** A switch for a feature that the Go shim has and shimmy lacks. Any value other than false is an error. */
export function unsupported(reason: string): ValueType<false> {
  return {
    parse(input) {
      if (FALSE_PATTERN.test(input.trim())) return false;
      throw new InvalidValueError(`the setting to be unset or false: ${reason}`);
    },
  };
}

/**
 * An API key. A secret that was created with `echo` ends in a newline, but an HTTP header cannot carry
 * surrounding white space. The key is therefore trimmed, so that a request can match it.
 */
export const authKey: ValueType<string> = {
  placeholder: "KEY",
  parse(input) {
    if (input !== "" && input.trim() === "")
      throw new InvalidValueError("a key that is more than white space");
    return input.trim();
  },
};

/** The address of a Sentry project, in the form `http[s]://KEY[:SECRET]@HOST[:PORT]/[PATH/]PROJECT_ID`. */
export const sentryDsn: ValueType<string> = {
  placeholder: "DSN",
  parse(input) {
    if (/^https?:\/\/\w+(:\w*)?@([\w.-]+|\[[\da-f:]+\])(:\d+)?\/(.+\/)?\d+$/i.test(input.trim()))
      return input.trim();
    throw new InvalidValueError("a DSN such as https://KEY@HOST/1");
  },
};
