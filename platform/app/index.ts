// What the parts that stand on an application (cli, testing and the public API) use of app.
export { listen } from "../http/server.js";
export { loadConfig, type Settings, SETTINGS_SCHEMA } from "./config.js";
export { type App, type AppOptions, createApp } from "./create-app.js";
export { Registry } from "./extensions/registry.js";
export { findBuiltIns } from "./loading/discover.js";
export type { ServiceSetup } from "./services.js";
