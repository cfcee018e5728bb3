export type Options = Readonly<Record<string, string | boolean | undefined>>;

/** One `awning` subcommand. Its module exports it as the default. */
export interface Command {
  /** What follows `awning`, such as `start [folder] [--port N]`. */
  readonly usage: string;
  /** The least and the most arguments that are not options. */
  readonly positionals: readonly [least: number, most: number];
  readonly options: Readonly<Record<string, { readonly type: "string" | "boolean"; readonly help: string }>>;
  /** Throw an AwningError for a mistake. A number is the exit code. */
  run(positionals: string[], options: Options): Promise<number | void>;
}
