import { resolve } from "node:path";
import { AwningError } from "../../support/errors.js";
import { readTextFile } from "../../support/text-file.js";
import type { Project } from "../project.js";
import { lineAt, sourcesOf } from "./mentions.js";

const READS = /\{[{%](?!-?\s*#)[^}]*?(?<![\w.'"-])actionBean\b(?:\.(\w+))?/g;
const DEFINES = /\b(assign|capture|for|as)\s+actionBean\b|\bactionBean\s*:|["']actionBean["']/;

/** Stripes' `actionBean` would print nothing here. It is let be where the application gives the name a meaning. */
export function checkActionBean(project: Project): AwningError[] {
  const { views, config } = project;
  const files = new Set(views.outlines().flatMap((outline) => outline.map(({ file }) => file)));
  for (const name of views.names()) files.add(views.find(name)?.file as string);
  const templates = [...files].map((file) => ({ file, text: readTextFile(resolve(config.root, file)) }));
  const problems = templates.flatMap(({ file, text }) =>
    [...text.matchAll(READS)].map(({ 1: member = "name", index }) => {
      const fix = `Write form.${member} for a field, or ${member} for what the action's model returns.`;
      return new AwningError("AWN_BAD_TEMPLATE", "There is no actionBean.", { file, line: lineAt(text, index), fix });
    }),
  );
  const isDefined = (): boolean =>
    templates.some(({ text }) => DEFINES.test(text)) ||
    sourcesOf(project).some(({ text }) => /\bactionBean\b/.test(text));
  return problems.length && !isDefined() ? problems : [];
}
