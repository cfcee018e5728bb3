import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { randomText } from "../support/random.js";
import type { Scopes } from "./scopes.js";
import { statementOf } from "./statement.js";
import type { Db, Files } from "./store.js";
import type { TransactionScope } from "./transaction.js";

/** Part of the format: a byte's offset gives its chunk. */
const CHUNK = 256 * 1024;

export function createFiles(db: Db, scopes: Scopes): Files {
  async function putChunks(id: string, source: Readable): Promise<number> {
    let size = 0;
    for await (const bytes of chunksOf(source)) {
      await db
        .insertInto("awning_file_chunks")
        .values({ file_id: id, position: size / CHUNK, bytes })
        .execute();
      size += bytes.length;
      // SQLite answers at once, so a large file would otherwise hold up every other request.
      if (bytes.length === CHUNK) await setImmediate();
    }
    return size;
  }

  async function* readChunks(scope: TransactionScope, id: string, start: number, end: number): AsyncGenerator<Buffer> {
    const file = db.selectFrom("awning_files").select("size").where("id", "=", id);
    const [found] = (await scope.run(statementOf(file.compile()))).rows;
    if (!found) throw new Error("The stored file does not exist.");

    const stop = Math.min(end + 1, found.size as number);
    const chunks = db.selectFrom("awning_file_chunks").select("bytes").where("file_id", "=", id);
    for (let offset = start; offset < stop;) {
      const position = Math.floor(offset / CHUNK);
      const [chunk] = (await scope.run(statementOf(chunks.where("position", "=", position).compile()))).rows;
      if (!chunk) throw new Error("The stored file was deleted while it was being read.");
      yield (chunk.bytes as Buffer).subarray(offset % CHUNK, stop - position * CHUNK);
      offset = (position + 1) * CHUNK;
      if (offset < stop) await setImmediate();
    }
  }

  return {
    put: (file, { owner, expiresAt } = {}) =>
      scopes.transaction(async () => {
        const id = randomText(18);
        const stored = { id, name: file.name, type: file.type, size: await putChunks(id, file.stream()) };
        await db
          .insertInto("awning_files")
          .values({ ...stored, owner: owner ?? null, expires_at: expiresAt ?? null })
          .execute();
        return stored;
      }),

    find: (id) =>
      db
        .selectFrom("awning_files")
        .select(["id", "name", "type", "size", "owner"])
        .where("id", "=", id)
        .executeTakeFirst(),

    read(id, { start, end } = { start: 0, end: Infinity }) {
      if (!Number.isInteger(start) || start < 0 || !(end >= start - 1)) {
        throw new RangeError(`${start} to ${end} is not a range of bytes.`);
      }
      return Readable.from(readChunks(scopes.current, id, start, end), { objectMode: false });
    },

    async move(id, owner) {
      const moved = await db
        .updateTable("awning_files")
        .set({ owner, expires_at: null })
        .where("id", "=", id)
        .executeTakeFirst();
      if (moved.numUpdatedRows === 0n) throw new Error("The stored file does not exist, so it cannot be moved.");
    },

    async delete(id) {
      await db.deleteFrom("awning_files").where("id", "=", id).execute();
    },

    async deleteOwned(owner) {
      await db.deleteFrom("awning_files").where("owner", "=", owner).execute();
    },
  };
}

/** Every chunk but the last is full. They share one buffer, so each must be used before the next is asked for. */
async function* chunksOf(source: AsyncIterable<Uint8Array | string>): AsyncGenerator<Buffer> {
  const chunk = Buffer.allocUnsafe(CHUNK);
  let filled = 0;
  for await (const piece of source) {
    let rest = typeof piece === "string" ? Buffer.from(piece) : piece;
    while (filled + rest.length >= CHUNK) {
      chunk.set(rest.subarray(0, CHUNK - filled), filled);
      rest = rest.subarray(CHUNK - filled);
      filled = 0;
      yield chunk;
    }
    chunk.set(rest, filled);
    filled += rest.length;
  }
  if (filled > 0) yield chunk.subarray(0, filled);
}
