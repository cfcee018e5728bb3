#!/usr/bin/env node
import { AwningError } from "../support/errors.js";
import { didYouMean } from "../support/suggestion.js";
import { type Command, readArguments } from "./command.js";
import { exit, failureLine, surviveClosedPipes, table } from "./output.js";
import { ownManifest } from "./own-package.js";

/** Each is the default export of `commands/<name>.ts`, which is imported only when it is asked for. */
const SUMMARIES = new Map([
  ["new", "Create a small application to start from."],
  ["import", "Write a wizard from an XGov or DEFRA form definition."],
  ["dev", "Serve an application, and reload it when a file changes."],
  ["start", "Serve an application."],
  ["demo", "Serve Bugzooky, the sample application."],
  ["check", "Find mistakes in views, links and messages, without serving."],
  ["routes", "List the actions, with their URLs, events and files."],
  ["extensions", "List the extensions, in the order in which they apply."],
  ["openapi", "Print an OpenAPI 3.1 document of the actions."],
  ["submissions", "Print the finished runs of a wizard."],
  ["flow", "Show the steps and branches of a wizard."],
  ["stats", "Show how far people get in a wizard."],
  ["erase", "Erase a submission, with its files, notes and queued messages."],
  ["jobs", "List the jobs that wait or are stuck, and retry or drop them."],
  ["backup", "Copy the SQLite database, even while it is in use."],
]);

const HELP = ["help", "--help", "-h"];

async function dispatch([name, ...rest]: string[]): Promise<number | void> {
  if (name === "--version" || name === "-v") return console.log(ownManifest().version);
  if (name === undefined || HELP.includes(name)) {
    const topic = rest.find((word) => !HELP.includes(word));
    return topic === undefined ? console.log(overview()) : dispatch([topic, "--help"]);
  }
  const command = await load(name);
  if (rest.includes("--help") || rest.includes("-h")) return console.log(helpOf(name, command));
  const { positionals, options } = readArguments(name, command, rest);
  return command.run(positionals, options);
}

async function load(name: string): Promise<Command> {
  if (SUMMARIES.has(name)) return ((await import(`./commands/${name}.js`)) as { default: Command }).default;
  const fix = didYouMean(name, [...SUMMARIES.keys(), "--help", "--version"]);
  const what = name.startsWith("-") ? `A command must come before ${name}.` : `There is no command "${name}".`;
  throw new AwningError("AWN_USAGE", what, { fix });
}

function overview(): string {
  return [
    "Usage: awning <command> [arguments]",
    table([...SUMMARIES], "  "),
    "awning <command> --help describes one. awning --version prints the version.",
  ].join("\n\n");
}

function helpOf(name: string, { usage, options }: Command): string {
  const rows = Object.entries(options).map(([option, { help }]) => [`--${option}`, help]);
  return [`Usage: awning ${usage}`, SUMMARIES.get(name), table([...rows, ["--help", "Show this."]], "  ")].join("\n\n");
}

surviveClosedPipes();
try {
  await exit((await dispatch(process.argv.slice(2))) ?? 0);
} catch (error) {
  console.error(failureLine(error));
  await exit(1);
}
