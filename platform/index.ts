export { converter, formatter, localePicker, populationStrategy } from "./app/extension-kinds.js";
export type { ConvertContext, Converter, FormatContext, Formatter } from "./forms/converter.js";
export { html } from "./html.js";
export { localizableError, localizableMessage, scopedError, simpleError } from "./message.js";
export type { Services } from "./services.js";
