export { type Client, testClient } from "./client.js";
export type { Page } from "./page.js";
