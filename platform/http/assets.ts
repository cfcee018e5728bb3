import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, type Stats } from "node:fs";
import { join, sep } from "node:path";

export interface StaticFolder {
  readonly prefix: "" | "/_awning";
  readonly folder: string;
}

export interface Asset {
  readonly folder: string;
  /** Below the folder, like "/css/site.css". */
  readonly name: string;
}

// Reading a larger file would hold up every other request, so its size and time stand for its content.
const LARGEST_HASHED = 8 * 1024 * 1024;
const UNSERVED = /\/\.(?!well-known\/)|[?#]/;

/** The static files by the path of their URL, decoded. An earlier folder wins. Dotfiles are left out. */
export function listAssets(statics: readonly StaticFolder[]): Map<string, Asset> {
  const assets = new Map<string, Asset>();
  for (const { prefix, folder } of statics) {
    if (!statOf(folder)?.isDirectory()) continue;
    for (const entry of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
      const name = `/${entry.replaceAll(sep, "/")}`;
      if (UNSERVED.test(name) || assets.has(prefix + name)) continue;
      if (fileOf({ folder, name })) assets.set(prefix + name, { folder, name });
    }
  }
  return assets;
}

/** Undefined once the file has gone. */
export function fileOf({ folder, name }: Asset): Stats | undefined {
  const stats = statOf(join(folder, name));
  return stats?.isFile() ? stats : undefined;
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function fingerprintOf({ folder, name }: Asset, { size, mtimeMs }: Stats): string {
  const content = size > LARGEST_HASHED ? `${size} ${mtimeMs}` : readFileSync(join(folder, name));
  return createHash("sha256").update(content).digest("hex").slice(0, 12);
}

/** Gives the fingerprint of the static file at a path such as "/_awning/awning.css". Each file is read once. */
export function assetVersions(statics: readonly StaticFolder[]): (path: string) => string | undefined {
  const assets = listAssets(statics);
  const versions = new Map<Asset, string | undefined>();
  return (path) => {
    const asset = assets.get(path);
    if (asset === undefined) return undefined;
    if (!versions.has(asset)) {
      const stats = fileOf(asset);
      versions.set(asset, stats && fingerprintOf(asset, stats));
    }
    return versions.get(asset);
  };
}
