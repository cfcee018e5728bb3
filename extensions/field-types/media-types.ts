import type { UploadedFile } from "awning";

/** Enough for a signature, and for the first entries of a zip, which tell an office document. */
const HEAD_SIZE = 256 * 1024;

/** Names that are in use, though nobody registered them, and the extensions that they stand for. */
const UNREGISTERED = new Map([
  ["image/jpg", ["jpg", "jpeg"]],
  ["image/heic", ["heif", "hif"]],
  ["image/heif", ["heic", "hif"]],
  ["application/csv", ["csv"]],
  ["audio/m4a", ["m4a"]],
]);

const TEXTUAL = /^text\/|^message\/|[/+](xml|json|yaml|rtf|postscript|eps)$/;
const SOUND_OR_FILM = /^(audio|video)\//;

/**
 * Whether a file is of one of these media types, whatever it was sent as. A system labels a file by its extension,
 * from a table that may lack it (HEIC, Markdown) or name the program that opens it (CSV as Excel's).
 */
export async function isReallyOfType(file: UploadedFile, accepted: readonly string[]): Promise<boolean> {
  // Few uploads get this far, so start-up does not pay for these tables.
  const [{ supportedExtensions }, { default: mime }] = await Promise.all([import("file-type"), import("mime-types")]);
  const fits = (type: string, extension: string): boolean =>
    accepted.some((each) =>
      each.endsWith("/*")
        ? type.startsWith(each.slice(0, -1))
        : each === type || mime.extensions[each]?.includes(extension) || UNREGISTERED.get(each)?.includes(extension),
    );
  const head = await headOf(file);
  const found = await signatureOf(head);
  if (found && fits(found.mime, found.ext)) return true;

  const extension = /\.([^.]+)$/.exec(file.name.toLowerCase())?.[1] ?? "";
  const named = mime.lookup(`.${extension}`) || "";
  if (!fits(named, extension)) return false;
  if (TEXTUAL.test(named)) return isText(head) && found?.ext !== "pdf";
  // Readers allow other bytes before a PDF's signature.
  if (extension === "pdf") return head.subarray(0, 1024).includes("%PDF-");
  if (!found) return named.startsWith("application/") && !supportedExtensions.has(extension);
  // These formats share a container, and its signature does not tell them apart.
  if (found.ext === "zip" || found.ext === "cfb") return named.startsWith("application/");
  return SOUND_OR_FILM.test(named) && SOUND_OR_FILM.test(found.mime);
}

async function headOf(file: UploadedFile): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of file.stream() as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) >= HEAD_SIZE) break;
  }
  return Buffer.concat(chunks).subarray(0, HEAD_SIZE);
}

async function signatureOf(head: Buffer): Promise<{ ext: string; mime: string } | undefined> {
  const { fileTypeFromBuffer } = await import("file-type");
  // It throws for some files that end early, as the head of a long one does.
  const found = await fileTypeFromBuffer(head).catch(() =>
    head.subarray(0, 2).toString() === "PK" ? { ext: "zip", mime: "application/zip" } : undefined,
  );
  // Some signatures are two letters, so a list that starts with "BMW" would pass for a bitmap.
  const isChance = found && isText(head) && found.ext !== "pdf" && !TEXTUAL.test(found.mime);
  return isChance ? undefined : found;
}

function isText(head: Buffer): boolean {
  const isUtf16 = ["fffe", "feff"].includes(head.subarray(0, 2).toString("hex"));
  return isUtf16 || !head.includes(0);
}
