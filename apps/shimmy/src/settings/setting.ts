import type { ValueType } from "./value-types.ts";

/** Environment variables, as in `process.env`. */
export type Environment = Readonly<Record<string, string | undefined>>;

/** Defines a command-line flag. Options are stored in objects, where each key is a flag's long name. */
export interface Option {
  /** The one-letter alias, without the dash. */
  readonly short?: string;
  readonly type: ValueType<unknown>;
  /** The default, written as a user would type it. */
  readonly default?: string;
  /** The text that help and docs show for a default that is computed or needs explaining. */
  readonly defaultDescription?: string;
  readonly description: string;
}

/** An option that every command accepts, and that an environment variable can also set. */
export interface Setting extends Option {
  readonly envVar: string;
  /**
   * Set this if evaluation functions often read the same variable, such as LOG_LEVEL. If shimmy cannot parse
   * the variable, it then warns and uses the default. An invalid flag is still an error.
   */
  readonly isSharedWithFunction?: boolean;
}

/** The unparsed values of each flag on a command line, by long name. A repeated flag has several values. */
export type FlagValues = ReadonlyMap<string, readonly string[]>;

/** The type that an option's parser returns for one value. */
type ParsedItem<O> = O extends { type: ValueType<infer T> } ? T : never;

/**
 * The parsed value of an option. A list option, whose `type` has a `split` method, gives an array. Any other
 * option gives one value, which may be undefined if there is no default.
 */
type ParsedValue<O> = O extends { type: { split: unknown } }
  ? ParsedItem<O>[]
  : O extends { default: string }
    ? ParsedItem<O>
    : ParsedItem<O> | undefined;

/** The parsed values of a set of options. */
export type OptionValues<Options> = { readonly [Name in keyof Options]: ParsedValue<Options[Name]> };
