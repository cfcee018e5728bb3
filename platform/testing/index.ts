export type { Client } from "./client.js";
export type { Page } from "./page.js";
export { testClient } from "./test-client.js";
