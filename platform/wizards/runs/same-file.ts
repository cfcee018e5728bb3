import { createHash } from "node:crypto";
import type { UploadedFile } from "../../forms/input.js";

/** Name and size are not enough: a phone gives every photo one name, and a scanner its pages one size. */
export async function isSameFile(one: UploadedFile, other: UploadedFile | undefined): Promise<boolean> {
  return one.name === other?.name && one.size === other.size && (await digestOf(one)) === (await digestOf(other));
}

async function digestOf(file: UploadedFile): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of file.stream()) hash.update(chunk);
  return hash.digest("hex");
}
