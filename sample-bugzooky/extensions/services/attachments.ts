import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { service, type ServiceSetup, type UploadedFile } from "awning";
import type { Database, Tables } from "../../tracker/tables.js";
import type { Bug, Person } from "../../tracker/types.js";

const PREVIEW_BYTES = 30;
// SVG is left out, because it can hold a script.
const IMAGE_TYPES = ["image/png", "image/jpeg", "image/gif", "image/webp", "image/avif"];

type Attachment = Tables["attachments"] & { readonly isImage: boolean };

interface Attachments {
  of(bug: { readonly id: number }): Promise<Attachment[]>;
  read(attachment: Attachment, range?: { start: number; end: number }): Readable;
  add(bug: Bug, files: readonly UploadedFile[], author: Person): Promise<void>;
}

function createAttachments({ db: untyped, store, services }: ServiceSetup): Attachments {
  const db: Database = untyped;

  async function of(bug: { readonly id: number }): Promise<Attachment[]> {
    const rows = await db.selectFrom("attachments").selectAll().where("bugId", "=", bug.id).orderBy("index").execute();
    return rows.map((row) => ({ ...row, isImage: IMAGE_TYPES.includes(row.type) }));
  }

  async function previewOf(fileId: string, { type, size }: UploadedFile): Promise<string | null> {
    if (!type.startsWith("text/")) return null;
    if (size === 0) return "";
    const start = await buffer(store.files.read(fileId, { start: 0, end: Math.min(size, PREVIEW_BYTES) - 1 }));
    // Decoding as a stream drops a character that the cut has split.
    return new TextDecoder().decode(start, { stream: true });
  }

  return {
    of,
    read: ({ fileId }, range) => store.files.read(fileId, range),

    async add(bug, files, author) {
      if (files.length === 0) return;
      await services.bugs.lock([bug.id]);
      let index = (await of(bug)).length;
      for (const file of files) {
        const { id: fileId, name, type, size } = await store.files.put(file, { owner: `bug:${bug.id}` });
        const row = { bugId: bug.id, index: index++, fileId, name, type, size, preview: await previewOf(fileId, file) };
        await db.insertInto("attachments").values(row).execute();
        await services.history.record(bug, author, { kind: "attached", text: name });
      }
    },
  };
}

export default service({ name: "attachments", create: createAttachments });

declare module "awning" {
  interface Services {
    attachments: Attachments;
  }
}
