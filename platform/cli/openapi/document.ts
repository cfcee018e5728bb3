import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Project } from "../../app/project.js";
import type { Config } from "../../config.js";
import { type Endpoint, endpointsOf } from "./endpoints.js";
import { operationOf } from "./operation.js";
import { COMPONENTS } from "./responses.js";

export function documentOf({ config, routes }: Project): object {
  const paths: Record<string, Record<string, object>> = {};
  const ids = new Set<string>();
  for (const endpoint of routes.actions.flatMap((action) => endpointsOf(action, routes))) {
    const operations = (paths[endpoint.path] ??= {});
    operations[endpoint.method.toLowerCase()] = { operationId: claimId(endpoint, ids), ...operationOf(endpoint) };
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

/** Client generators make a function's name of it. */
function claimId({ action, method, choices }: Endpoint, taken: Set<string>): string {
  const event = choices.length === 1 ? choices[0]?.event?.name : undefined;
  const stem = [method.toLowerCase(), action.name, ...(event ? [event] : [])]
    .join("_")
    .replace(/[^\p{L}\p{N}]+/gu, "_");
  let id = stem;
  for (let count = 2; taken.has(id); count++) id = `${stem}_${count}`;
  taken.add(id);
  return id;
}
