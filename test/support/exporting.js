export const values = [];

/** The source of a module whose default export is this very value, so a test's action can share its variables. */
export function exporting(value) {
  const index = values.push(value) - 1;
  return `import { values } from "${import.meta.url}";\nexport default values[${index}];\n`;
}
