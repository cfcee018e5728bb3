import { fieldType, type UploadedFile } from "awning";
import bytes from "bytes";
import { isReallyOfType } from "./media-types.js";

const ACCEPTED = /^(\.[^\s/]+|[\w.+-]+\/(\*|[\w.+-]+)|\*\/\*)$/;
const FILLED = { type: "string", minLength: 1 };

function acceptedBy(written: string | readonly string[] = []): string[] {
  return [written].flat().flatMap((types) => types.split(",").map((type) => type.trim().toLowerCase()));
}

function claimsType(file: UploadedFile, accepted: string): boolean {
  if (accepted.startsWith(".")) return file.name.toLowerCase().endsWith(accepted);
  const [type = ""] = file.type.toLowerCase().split(";");
  return accepted.endsWith("/*") ? type.startsWith(accepted.slice(0, -1)) : type.trim() === accepted;
}

async function isAccepted(file: UploadedFile, accept: readonly string[]): Promise<boolean> {
  if (accept.length === 0 || accept.includes("*/*") || accept.some((type) => claimsType(file, type))) return true;
  // An extension in `accept` is a promise about the name, which an application may save the file under.
  const mediaTypes = accept.filter((type) => !type.startsWith("."));
  return mediaTypes.length > 0 && isReallyOfType(file, mediaTypes);
}

export const file = fieldType({
  name: "file",
  upload: true,
  options: {
    maxSize: {
      description: 'a number of bytes or a text such as "2mb"',
      type: ["integer", "string"],
      minimum: 0,
      pattern: String.raw`^\d+(\.\d+)? *[kKmMgGtT]?[bB]$`,
    },
    accept: {
      description: "a text or a list of texts",
      anyOf: [FILLED, { type: "array", minItems: 1, items: FILLED }],
    },
  },
  check({ accept }, refuse) {
    const wrong = acceptedBy(accept).find((type) => !ACCEPTED.test(type));
    if (wrong === undefined) return;
    refuse(
      "accept",
      `accepts "${wrong}", which is not a type.`,
      'Write it like "image/*", "application/pdf" or ".csv".',
    );
  },
  async convert(upload, { options, fail }) {
    const limit = options.maxSize === undefined ? Infinity : (bytes.parse(options.maxSize) as number);
    const accept = acceptedBy(options.accept);
    const failures = [];
    if (upload.size > limit) failures.push(fail("validation.file.fileTooBig", { format: "bytes", value: limit }));
    if (!(await isAccepted(upload, accept))) failures.push(fail("validation.file.wrongType", accept.join(", ")));
    return failures.length > 0 ? failures : upload;
  },
  overridable: true,
});
