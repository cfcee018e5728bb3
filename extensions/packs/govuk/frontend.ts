// Finds the govuk-frontend package, and reads the files of it that pages use.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { AwningError } from "awning";

const MAJOR = "6";
const FIX = `Run: npm install govuk-frontend@${MAJOR}`;

function findPackage(): { folder: string; version: string } {
  // The second place is for an Awning that is linked or installed globally.
  for (const from of [import.meta.url, join(process.cwd(), "package.json")]) {
    let manifest: string;
    try {
      manifest = createRequire(from).resolve("govuk-frontend/package.json");
    } catch {
      continue;
    }
    const { version } = JSON.parse(readFileSync(manifest, "utf8")) as { version: string };
    if (version.startsWith(`${MAJOR}.`)) return { folder: join(dirname(manifest), "dist", "govuk"), version };
    const what = `The pack awning/govuk is written for govuk-frontend ${MAJOR}, but ${version} is installed.`;
    throw new AwningError("AWN_LOAD_FAILED", what, { fix: FIX });
  }
  throw new AwningError("AWN_LOAD_FAILED", "The pack awning/govuk needs the package govuk-frontend.", { fix: FIX });
}

const { folder, version } = findPackage();
export { version };

const FONT_FACE = /@font-face\{[^}]*\}/g;
const SOURCE_MAP = /\/[*/]# sourceMappingURL=.*\s*$/;

const textOf = (name: string): string => readFileSync(join(folder, name), "utf8").replace(SOURCE_MAP, "");

/** The package's stylesheet expects its assets at the root of the site. */
const stylesheet = (): string => textOf("govuk-frontend.min.css").replaceAll("url(/assets/", "url(assets/");

/** What may be served, by name. The font has a stylesheet of its own, since only GOV.UK's services may use it. */
export const FILES: ReadonlyMap<string, () => Buffer> = new Map([
  ["govuk-frontend.min.css", () => Buffer.from(stylesheet().replace(FONT_FACE, ""))],
  ["font.css", () => Buffer.from(stylesheet().match(FONT_FACE)?.join("") ?? "")],
  ["govuk-frontend.min.js", () => Buffer.from(textOf("govuk-frontend.min.js"))],
  ...["assets/fonts", "assets/images"].flatMap((assets) =>
    readdirSync(join(folder, assets)).map(
      (name) => [`${assets}/${name}`, () => readFileSync(join(folder, assets, name))] as const,
    ),
  ),
]);

/** The crown as the package's header or footer has it, so that Awning holds no copy. */
export function crownOf(component: "header" | "footer"): string {
  return /<svg[^]*?<\/svg>/.exec(textOf(`components/${component}/template-default.html`))?.[0] ?? "";
}
