export { testClient } from "./test-client.js";
export type { TestClientOptions } from "./test-client.js";
export type { Client, RequestOptions } from "./client.js";
export type { TestFile, Values } from "./entries.js";
export type { Page, PageError, Redirect } from "./page.js";
