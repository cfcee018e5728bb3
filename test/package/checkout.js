import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { spawnProgram } from "../support/command.js";
import { folderWith } from "../support/folder.js";

const NOT_IN_A_CLONE = [".git", "node_modules", "dist", "data"];

// What `npm test` tells its scripts about this checkout must not reach another project's npm.
const inherited = Object.keys(process.env).filter((name) =>
  /^npm_(package|lifecycle|config_(local_)?prefix)/.test(name),
);
const env = {
  ...Object.fromEntries(inherited.map((name) => [name, undefined])),
  PATH: process.env.PATH.replace(/[^:]*node_modules[^:]*:/g, ""),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
};

export function start(cwd, program, ...args) {
  // With no folder, npm would work in this checkout.
  assert.ok(cwd, "An earlier step failed.");
  return spawnProgram(program, args, { cwd, env, detached: true });
}

/** Its output, unless it fails. */
export async function run(cwd, program, ...args) {
  const { code, stdout, stderr } = await start(cwd, program, ...args).ended;
  assert.equal(code, 0, `${program} ${args.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

/** A git repository of the working tree as it is now. Building in it leaves this checkout's dist/ alone. */
export async function freshRepository() {
  const source = fileURLToPath(new URL("../..", import.meta.url));
  const root = folderWith();
  cpSync(source, root, { recursive: true, filter: (path) => !NOT_IN_A_CLONE.includes(basename(path)) });
  await run(root, "git", "init", "--quiet");
  await run(root, "git", "add", ".");
  const settings = ["user.name=test", "user.email=test@example.org", "commit.gpgsign=false"].flatMap((each) => [
    "-c",
    each,
  ]);
  await run(root, "git", ...settings, "commit", "--quiet", "--message", "Snapshot");
  return root;
}
