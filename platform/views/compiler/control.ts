import { type CaseTag, type CycleTag, type ForTag, type IfTag, type TablerowTag, toValue, UnlessTag } from "liquidjs";
import { continueRegister, CYCLE_GROUP, cycleOf, runningLoops } from "../liquid/internals.js";
import { hashCode, pipelineCode, valueCode } from "./expressions.js";
import { type Code, type CodeSite, withLocals } from "./program.js";
import { equals, forItems, isTruthy, itemsOf, Loop, nextInCycle, openCell, TableLoop, tableItems } from "./runtime.js";

export function ifCode(node: IfTag | UnlessTag, site: CodeSite): Code {
  const branches = node.branches.map(({ value, templates }, index) => {
    const negation = index === 0 && node instanceof UnlessTag ? "!" : "";
    return `if (${negation}${site.program.call(isTruthy, pipelineCode(value, site))}) ${site.block(templates, site)}`;
  });
  return [...branches, site.block(node.elseTemplates ?? [], site)].join(" else ");
}

/** Every `when` that matches is written, not only the first. */
export function caseCode(node: CaseTag, site: CodeSite): Code {
  const { program, routine } = site;
  const [subject, matched] = [routine.temporary(), routine.temporary()];
  const start = `${subject} = ${program.call(toValue, pipelineCode(node.value, site))}; ${matched} = false;`;
  const branches = node.branches.map(({ values, templates }) => {
    const tests = values.map((value) => program.call(equals, subject, valueCode(value, site), "c"));
    return `${routine.markPlace(node.token)};
      if (!c.interrupted && (${tests.join(" || ") || "false"})) { ${matched} = true; ${site.block(templates, site)} }`;
  });
  return `${start} ${branches.join("\n")} if (!${matched}) ${site.block(node.elseTemplates, site)}`;
}

/** Runs the body for each item. The check for `break` is left out when nothing in the body could have run one. */
function iterationCode(node: ForTag | TablerowTag, loop: Code, items: Code, site: CodeSite, around = ["", ""]): Code {
  const { program, routine } = site;
  const item = program.name("v");
  const before = routine.interruptions;
  const body = site.block(node.templates, withLocals(site, [node.variable, { code: item }]));
  const leave = "if (c.breakCalled) { c.breakCalled = false; break; } c.continueCalled = false;";
  const ending = routine.interruptions > before ? leave : "";
  routine.interruptions = before;
  return `for (const ${item} of ${items}) { ${around[0]} ${body} ${around[1]} ${ending} ${loop}.next(); }`;
}

export function forCode(node: ForTag, site: CodeSite): Code {
  const { program } = site;
  const name = `${node.variable}-${node.collection.getText()}`;
  const key = program.constant(continueRegister(name));
  const [items, loop, loops] = [program.name("items"), program.name("loop"), program.name("loops")];
  const all = program.call(itemsOf, valueCode(node.collection, site));
  const modifiers = hashCode(node.hash, withLocals(site, ["continue", { code: `c.getRegister(${key}, {})` }]));
  const iteration = iterationCode(node, loop, items, withLocals(site, ["forloop", { code: loop, isLoop: true }]));
  return `const ${items} = ${program.call(forItems, "c", key, all, modifiers)};
    if (${items}.length === 0) ${site.block(node.elseTemplates, site)} else {
      const ${loops} = ${program.call(runningLoops, "c")};
      const ${loop} = new ${program.constant(Loop)}(${items}.length, ${program.constant(name)}, ${loops}.at(-1));
      ${loops}.push(${loop});
      try { ${iteration} } finally { ${loops}.pop(); }
    }`;
}

export function tablerowCode(node: TablerowTag, site: CodeSite): Code {
  const { program, routine } = site;
  const name = program.constant(`${node.variable}-${node.collection.getText()}`);
  const [items, loop, modifiers] = [program.name("items"), program.name("loop"), routine.temporary()];
  const all = program.call(itemsOf, valueCode(node.collection, site));
  const inner = withLocals(site, ["tablerowloop", { code: loop, isLoop: true }]);
  return `const ${items} = ${program.call(tableItems, all, `${modifiers} = ${hashCode(node.args, site)}`)};
    const ${loop} = new ${program.constant(TableLoop)}(${items}.length, ${name}, ${modifiers});
    ${iterationCode(node, loop, items, inner, [`o += ${program.call(openCell, loop)};`, 'o += "</td>";'])}
    if (${items}.length > 0) o += "</tr>";`;
}

export function cycleCode(node: CycleTag, site: CodeSite): Code {
  const { program } = site;
  const { group, candidates, key } = cycleOf(node);
  const keyCode = group ? `${program.constant(CYCLE_GROUP)}.concat(${valueCode(group, site)})` : program.constant(key);
  const cases = candidates.map((candidate, index) => {
    return `case ${index}: o += ${program.call(program.escaping.print, pipelineCode(candidate, site))}; break;`;
  });
  return `switch (${program.call(nextInCycle, "c", keyCode, `${candidates.length}`)}) { ${cases.join("\n")} }`;
}
