import { parseArgs } from "node:util";
import { AwningError } from "../support/errors.js";
import { didYouMean } from "../support/suggestion.js";

export type CommandOptions = Readonly<Record<string, string | boolean | undefined>>;

/** One `awning` subcommand. Its module exports it as the default. */
export interface Command {
  /** What follows `awning`, such as `start [folder] [--port N]`. */
  readonly usage: string;
  /** The least and the most arguments that are not options. */
  readonly positionals: readonly [least: number, most: number];
  readonly options: Readonly<Record<string, { readonly type: "string" | "boolean"; readonly help: string }>>;
  /** Throw an AwningError for a mistake. A number is the exit code. */
  run(positionals: string[], options: CommandOptions): Promise<number | void>;
}

interface OptionToken {
  readonly name: string;
  readonly rawName: string;
  readonly value: string | undefined;
  readonly inlineValue: boolean | undefined;
}

export function readArguments(
  name: string,
  command: Command,
  args: string[],
): { positionals: string[]; options: CommandOptions } {
  // Strict mode's errors run to several lines and suggest no correction.
  const { values, positionals, tokens } = parseArgs({ args, options: command.options, strict: false, tokens: true });
  for (const token of tokens) if (token.kind === "option") checkOption(name, command, token);

  const [least, most] = command.positionals;
  const fix = `Usage: awning ${command.usage}`;
  if (positionals.length < least) throw new AwningError("AWN_USAGE", "An argument is missing.", { fix });
  if (positionals.length > most) {
    throw new AwningError("AWN_USAGE", `"${positionals[most]}" is one argument too many.`, { fix });
  }
  return { positionals, options: values };
}

function checkOption(name: string, { options }: Command, token: OptionToken): void {
  const { rawName, value, inlineValue } = token;
  const help = `Run awning ${name} --help.`;
  if (!Object.hasOwn(options, token.name)) {
    const known = Object.keys(options).map((option) => `--${option}`);
    const fix = didYouMean(rawName, [...known, "--help"]) ?? help;
    throw new AwningError("AWN_USAGE", `awning ${name} has no option ${rawName}.`, { fix });
  }
  if (options[token.name]?.type === "boolean") {
    if (value !== undefined) throw new AwningError("AWN_USAGE", `${rawName} takes no value.`, { fix: help });
  } else if (!value || (!inlineValue && value.startsWith("--"))) {
    throw new AwningError("AWN_USAGE", `${rawName} needs a value.`, { fix: help });
  }
}

/** `source` is the option or the environment variable that gave the text. */
export function wholeNumber(source: string, text: string, least: number, most: number): number {
  const number = /^\d+$/.test(text) ? Number(text) : NaN;
  if (number >= least && number <= most) return number;
  throw new AwningError("AWN_USAGE", `${source} is "${text}".`, {
    fix: `Give a whole number from ${least} to ${most}.`,
  });
}
