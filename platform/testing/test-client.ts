import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createApp, type App, type AppOptions } from "../app/create-app.js";
import { Client, type Headers } from "./client.js";

export interface TestClientOptions extends AppOptions {
  /** Sent with every request. */
  readonly headers?: Headers;
}

/**
 * A browser that needs no socket. Given options, it starts an application of its own on a temporary database, which
 * `close` ends. Given an application, it leaves the closing to its owner.
 */
export async function testClient(source: App | TestClientOptions, more: { headers?: Headers } = {}): Promise<Client> {
  if ("handler" in source) return new Client(source, more.headers);

  const { headers, ...options } = source;
  const dataFolder = options.dataFolder ?? (await mkdtemp(join(tmpdir(), "awning-data-")));
  const removeData = async (): Promise<void> => {
    if (options.dataFolder === undefined) await rm(dataFolder, { recursive: true, force: true });
  };
  try {
    // A test must never reach the database that the config file or the environment names.
    const config = { ...options.config, database: options.config?.database ?? join(dataFolder, "awning.sqlite") };
    const app = await createApp({ ...options, dataFolder, config });
    return new Client(app, { ...headers, ...more.headers }, () => app.close().finally(removeData));
  } catch (error) {
    await removeData();
    throw error;
  }
}
