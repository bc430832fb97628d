/** The evaluation function's program. It is run directly, without a shell. */
export interface Program {
  readonly command: string;
  readonly args: readonly string[];
  readonly cwd?: string;
  /** The whole environment. The pool adds the variables that tell a worker how it is called. */
  readonly env: Readonly<Record<string, string | undefined>>;
}
