export { type Settings, SETTINGS_SCHEMA } from "../config.js";
