import type { Filter, Tag } from "../extension.js";
import { layoutPush, layoutStack } from "../layouts/stacks.js";
import { button, image, reset, submit } from "./buttons.js";
import { errors, messages } from "./errors.js";
import { field, label } from "./field.js";
import { fieldMetadata } from "./field-metadata.js";
import { format, markdown, translate, withAttributes } from "./filters.js";
import { form } from "./form.js";
import { fragment } from "./fragment.js";
import { INPUT_TAGS } from "./inputs.js";
import { link, url, useAction } from "./links.js";
import { addRow, removeRow } from "./rows.js";
import { option, optionsCollection, optionsEnumeration, optionsMap, select } from "./select.js";

export const TAGS: readonly Tag[] = [
  ...[form, field, label, errors, messages],
  ...INPUT_TAGS,
  ...[select, option, optionsCollection, optionsEnumeration, optionsMap],
  ...[submit, button, image, reset],
  ...[addRow, removeRow],
  ...[link, url, useAction, fieldMetadata],
  ...[layoutPush, layoutStack, fragment],
];

export const FILTERS: readonly Filter[] = [translate, format, markdown, withAttributes];
