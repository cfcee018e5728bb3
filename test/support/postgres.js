import { execFile, execFileSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";

const DEBIAN = "/usr/lib/postgresql";
const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];

/** The folder of PostgreSQL's server programs, or undefined. */
export const postgresBinaries = [
  ...(process.env.PATH ?? "").split(delimiter),
  ...versions.map((version) => join(DEBIAN, version, "bin")),
].find((folder) => ["initdb", "pg_ctl", "pg_dump", "postgres"].every((name) => existsSync(join(folder, name))));

const removers = new Set();
process.on("exit", () => removers.forEach((remove) => remove()));
// A signal would otherwise end the process without its exit event.
for (const [signal, status] of Object.entries({ SIGHUP: 129, SIGINT: 130, SIGTERM: 143 })) {
  process.once(signal, () => process.exit(status));
}

/**
 * A private cluster on a free loopback port, removed by `remove()` or when the process ends.
 * `stop("immediate")` is a crash, and `start()` brings it back on the same port.
 */
export async function startPostgres() {
  const folder = mkdtempSync(join(tmpdir(), "awning-postgres-"));
  const options = { cwd: folder, ...serverAccount() };
  const run = (program, ...args) =>
    promisify(execFile)(join(postgresBinaries, program), ["-D", folder, ...args], options);
  const start = () => run("pg_ctl", "start", "--wait", "--log", join(folder, "server.log"));
  const stop = (mode = "fast") => run("pg_ctl", "stop", "--wait", "--mode", mode);

  function remove() {
    removers.delete(remove);
    try {
      if (!existsSync(join(folder, "postmaster.pid"))) return;
      execFileSync(join(postgresBinaries, "pg_ctl"), ["-D", folder, "stop", "--mode", "immediate"], options);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  removers.add(remove);
  if (options.uid) chownSync(folder, options.uid, options.gid);
  await run("initdb", "--username=awning", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync");
  const port = await freePort();
  // Without fsync a commit still survives the server's crash, though not the machine's.
  const settings = [`port=${port}`, "listen_addresses='127.0.0.1'", "unix_socket_directories=''", "fsync=off"];
  appendFileSync(join(folder, "postgresql.conf"), [...settings, "shared_buffers=32MB", ""].join("\n"));
  await start();

  const urlOf = (name) => `postgres://awning@127.0.0.1:${port}/${name}`;
  let databases = 0;
  async function createDatabase() {
    const name = `test_${++databases}`;
    const { default: pg } = await import("pg");
    const client = new pg.Client(urlOf("postgres"));
    await client.connect();
    await client.query(`create database ${name}`).finally(() => client.end());
    return urlOf(name);
  }

  return { port, createDatabase, start, stop, remove };
}

/** PostgreSQL refuses to run as root. */
function serverAccount() {
  if (process.getuid?.() !== 0) return {};
  const id = (flag) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  return { uid: id("-u"), gid: id("-g") };
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}
