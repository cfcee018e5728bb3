import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Project } from "../../app/project.js";
import type { Config } from "../../support/config.js";
import { type Endpoint, endpointsOf } from "./endpoints.js";
import { COMPONENTS, operationOf, WIZARD_RESPONSES } from "./operation.js";

export function documentOf({ config, routes, wizards }: Project): object {
  const paths: Record<string, Record<string, object>> = {};
  const ids = new Set<string>();
  const actions = routes.actions.filter(({ name }) => !wizards.some((wizard) => wizard.name === name));
  for (const endpoint of actions.flatMap((action) => endpointsOf(action, routes))) {
    const operations = (paths[endpoint.path] ??= {});
    operations[endpoint.method.toLowerCase()] = {
      operationId: claimId(wordsOf(endpoint), ids),
      ...operationOf(endpoint),
    };
  }
  // The rest of a wizard's addresses belong to one person's run.
  for (const { name, url } of wizards) {
    const operationId = claimId(["start", name], ids);
    paths[url || "/"] = {
      get: { operationId, tags: [name], summary: "Start the wizard", responses: WIZARD_RESPONSES },
    };
  }
  const servers = [{ url: (config.origin ?? "") + config.basePath || "/" }];
  return { openapi: "3.1.0", info: infoOf(config), servers, paths, components: COMPONENTS };
}

function infoOf({ root, params }: Config): object {
  const manifest = join(root, "package.json");
  const { name, version, description } = existsSync(manifest)
    ? JSON.parse(readFileSync(manifest, "utf8"))
    : ({} as Record<string, string>);
  return { title: String(params.siteName ?? name ?? basename(root)), version: version ?? "0.0.0", description };
}

function wordsOf({ action, method, choices }: Endpoint): string[] {
  const event = choices.length === 1 ? choices[0]?.event?.name : undefined;
  return [method.toLowerCase(), action.name, ...(event ? [event] : [])];
}

/** Client generators make a function's name of it. */
function claimId(words: readonly string[], taken: Set<string>): string {
  const stem = words.join("_").replace(/[^\p{L}\p{N}]+/gu, "_");
  let id = stem;
  for (let count = 2; taken.has(id); count++) id = `${stem}_${count}`;
  taken.add(id);
  return id;
}
