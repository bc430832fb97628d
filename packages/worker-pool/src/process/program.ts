/** The evaluation function's program. It is run directly, without a shell. */
export interface Program {
  readonly command: string;
  readonly args: readonly string[];
  readonly cwd?: string;
  /**
   * The program's environment variables. Nothing is inherited from `process.env`. The pool adds the variables
   * that tell a worker how to receive calls.
   */
  readonly env: Readonly<Record<string, string | undefined>>;
}
