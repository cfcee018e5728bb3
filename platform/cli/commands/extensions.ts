import type { RegistryEntry } from "../../app/extensions/registry.js";
import type { Command } from "../command.js";
import { table } from "../output.js";
import { inspectProject } from "../project.js";

interface ListedExtension extends Pick<RegistryEntry, "kind" | "name" | "origin" | "file"> {
  readonly order: number;
  readonly stages: readonly string[] | undefined;
  readonly replaces: readonly Pick<RegistryEntry, "origin" | "file">[];
}

const extensions: Command = {
  usage: "extensions [folder] [--json]",
  positionals: [0, 1],
  options: { json: { type: "boolean", help: "Print JSON, which also has each interceptor's stages." } },
  async run([root = "."], { json }) {
    const { registry } = await inspectProject({ root });
    // The sort is stable, so each kind stays in the order in which it applies.
    const list = registry.entries
      .map((entry) => listed(entry, registry.entries))
      .sort((a, b) => a.kind.localeCompare(b.kind, "en"));
    if (json) return console.log(JSON.stringify(list, null, 2));
    console.log(table([["KIND", "NAME", "ORDER", "FILE", "REPLACES"], ...list.map(rowOf)]));
  },
};

export default extensions;

function listed(entry: RegistryEntry, all: readonly RegistryEntry[]): ListedExtension {
  const { kind, name, origin, file, extension } = entry;
  // A converter takes over the reading of a later field type of its name.
  const types = all.slice(all.indexOf(entry)).filter((each) => each.kind === "fieldType" && each.name === name);
  const replaces = [...entry.replaces, ...(kind === "converter" ? types : [])];
  const { order = 0, stages } = extension as { order?: number; stages?: readonly string[] };
  return { kind, name, order, stages, origin, file, replaces: replaces.map(({ origin, file }) => ({ origin, file })) };
}

function rowOf({ kind, name, order, file, replaces }: ListedExtension): string[] {
  return [kind, name, String(order), file, replaces.map((replaced) => replaced.file).join(", ")];
}
