import { cpSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { spawnProgram } from "../support/command.js";
import { folderWith } from "../support/folder.js";
import { atTime } from "./clock.js";
import { htmlLines, jsonLines, masked } from "./normalise.js";
import { tours } from "./tours.js";

export const CHECKOUT = fileURLToPath(new URL("../..", import.meta.url));
export const RECORDED_AT = "2026-03-02T09:00:00Z";
export const SECRET = "the secret with which the stored samples were sealed";

const HEADERS = ["content-type", "content-disposition", "cache-control"];

export const recordingPath = (name) => join(CHECKOUT, "test/released/fixtures/recordings", `${name}.txt`);

/** Starts an application with the Awning that is built in `checkout`. */
export async function clientOf(checkout, name, options) {
  const { testClient } = await import(pathToFileURL(join(checkout, "dist/platform/testing/index.js")));
  const config = { logLevel: "error", ...tours[name].config, ...options.config };
  return testClient({ ...options, root: rootOf(checkout, name), config });
}

export async function commandOutput(checkout, name, command, database) {
  const args = [join(checkout, "dist/platform/cli/main.js"), ...command.split(" ")];
  const options = {
    cwd: rootOf(checkout, name),
    env: { DATABASE_URL: database, AWNING_DATA: folderWith(), AWNING_SECRET: SECRET },
  };
  const { code, stdout, stderr } = await spawnProgram(process.execPath, args, options).ended;
  if (code !== 0) throw new Error(`awning ${command} ended with ${code}: ${stderr}`);
  return stdout;
}

/** An earlier checkout has its own examples, but may not have this test's application. */
function rootOf(checkout, name) {
  const { folder } = tours[name];
  if (!folder.startsWith("test/")) return join(checkout, folder);
  // Its wizard reads the environment when it is imported, and Node imports a path only once.
  const copy = join(folderWith(), name);
  cpSync(join(CHECKOUT, folder), copy, { recursive: true });
  return copy;
}

/** The pages of a tour, as text. */
export function recordPages(checkout, name, database) {
  return atTime(RECORDED_AT, async () => {
    const client = await clientOf(checkout, name, { config: { database } });
    const sections = [];
    const frame = new Set();
    try {
      for (const language of tours[name].languages) {
        const see = async (title, coming) => {
          const page = await coming;
          sections.push(section(`${title} (${language})`, pageLines(page, frame)));
          return page;
        };
        await tours[name].visit(client.another({ headers: { "accept-language": language } }), see, language);
      }
    } finally {
      await client.close();
    }
    return sections.join("\n");
  });
}

/** What a tour's commands print, as text. */
export async function recordCommands(checkout, name, database) {
  const sections = tours[name].commands.map(async (command) => {
    const output = await commandOutput(checkout, name, command, database);
    return section(`awning ${command}`, /^[[{]/.test(output) ? jsonLines(JSON.parse(output)) : textLines(output));
  });
  return (await Promise.all(sections)).join("\n");
}

const section = (title, lines) => masked([`=== ${title}`, ...lines, ""].join("\n"));

const textLines = (text) => text.replaceAll("\r", "␍").replace("\ufeff", "<BOM>").trimEnd().split("\n");

function pageLines(page, frame) {
  const headers = HEADERS.map((name) => page.headers[name]).filter(Boolean);
  const start = [`${page.status} ${page.url}`, ...headers].join(" | ");
  const type = String(page.headers["content-type"]);
  if (type.includes("json")) return [start, ...jsonLines(page.json)];
  return [start, ...(type.includes("html") ? withoutKnownFrame(htmlLines(page.html), frame) : textLines(page.html))];
}

/** A line outside <main> is recorded only for the first page that has it. */
function withoutKnownFrame(lines, frame) {
  let mainDepth = Infinity;
  return lines.map(masked).filter((line) => {
    const depth = line.search(/\S/);
    if (depth > mainDepth) return true;
    mainDepth = /^ *<main\b/.test(line) ? depth : Infinity;
    return mainDepth === depth || (!frame.has(line) && frame.add(line));
  });
}
