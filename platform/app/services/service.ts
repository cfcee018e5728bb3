export type { ServiceSetup } from "../services.js";
