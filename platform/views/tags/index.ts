import type { Filter, Tag } from "../extension.js";
import { button, image, reset, submit } from "./buttons.js";
import { checkbox, radio } from "./choices.js";
import { errors } from "./errors.js";
import { field } from "./field.js";
import { fieldMetadata } from "./field-metadata.js";
import { file } from "./file.js";
import { format, translate } from "./filters.js";
import { form } from "./form.js";
import { label } from "./label.js";
import { link, url } from "./links.js";
import { messages } from "./messages.js";
import { optionsCollection, optionsEnumeration, optionsMap } from "./option-lists.js";
import { option, select } from "./select.js";
import { hidden, password, text, textarea } from "./text-inputs.js";
import { useAction } from "./use-action.js";

export const TAGS: readonly Tag[] = [
  ...[form, field, label, errors, messages],
  ...[text, password, hidden, textarea, checkbox, radio, file],
  ...[select, option, optionsCollection, optionsEnumeration, optionsMap],
  ...[submit, button, image, reset],
  ...[link, url, useAction, fieldMetadata],
];

export const FILTERS: readonly Filter[] = [translate, format];
