import { createWriteStream } from "node:fs";
import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";

/** A file that a person sent. One that came with the request is deleted when the request ends. */
export abstract class UploadedFile {
  /** The name on the sender's machine, without its folders. */
  abstract readonly name: string;
  /** The media type that the sender claimed. */
  abstract readonly type: string;
  abstract readonly size: number;
  abstract stream(): Readable;
  abstract delete(): Promise<void>;

  /** Writes a copy to `path`, making the folders on the way. */
  async save(path: string): Promise<void> {
    await mkdir(dirname(path), { recursive: true });
    await pipeline(this.stream(), createWriteStream(path));
  }

  async text(encoding = "utf-8"): Promise<string> {
    return new TextDecoder(encoding).decode(await buffer(this.stream()));
  }

  toJSON(): { name: string; type: string; size: number } {
    return { name: this.name, type: this.type, size: this.size };
  }
}

/** Stands where a file was dropped because the request passed `limits.upload`. */
export class RefusedFile {
  constructor(
    readonly name: string,
    readonly limit: number,
  ) {}
}

/** A number in a JSON body that a JavaScript number would change: too many digits, or `0.10`. */
export class ExactNumber {
  constructor(readonly text: string) {}
}

export type Param = string | UploadedFile | RefusedFile;
/** A property `regrouped` marks values that a body parser in front of Awning had nested, perhaps losing part of their name. */
export type Params = ReadonlyMap<string, readonly Param[]>;

/** Everything that a request says about a form. */
export interface FormInput {
  readonly params: Params;
  /** A JSON body. Where it names a field, it wins over `params`. */
  readonly json?: Readonly<Record<string, unknown>> | undefined;
  /** The checkboxes and multi-selects that the page showed. A browser sends nothing for an empty one. */
  readonly shown?: ReadonlySet<string> | undefined;
  /** The parameters that are in a machine's notation. */
  readonly exact?: ReadonlySet<string> | undefined;
  /** The parameters that a person filled in a browser's date input. */
  readonly dateInputs?: ReadonlySet<string> | undefined;
}
