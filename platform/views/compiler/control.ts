import { type CaseTag, type CycleTag, type FilteredValueToken, type ForTag, type IfTag } from "liquidjs";
import { type TablerowTag, toValue, UnlessTag } from "liquidjs";
import { hashCode, pipelineCode, valueCode } from "./expressions.js";
import { forItems, itemsOf, Loop, openCell, TableLoop, tableItems, turnOf } from "./loop.js";
import { equals, isTruthy } from "./operations.js";
import { type Code, type Site, withLocals } from "./program.js";

export function ifCode(node: IfTag | UnlessTag, site: Site): Code {
  const branches = node.branches.map(({ value, templates }, index) => {
    const negation = index === 0 && node instanceof UnlessTag ? "!" : "";
    return `if (${negation}${site.program.call(isTruthy, pipelineCode(value, site))}) ${site.block(templates, site)}`;
  });
  return [...branches, site.block(node.elseTemplates ?? [], site)].join(" else ");
}

/** Every `when` that matches is written, not only the first. */
export function caseCode(node: CaseTag, site: Site): Code {
  const { program, routine } = site;
  const [subject, matched] = [routine.temporary(), routine.temporary()];
  const start = `${subject} = ${program.call(toValue, pipelineCode(node.value, site))}; ${matched} = false;`;
  const branches = node.branches.map(({ values, templates }) => {
    const tests = values.map((value) => program.call(equals, subject, valueCode(value, site), "c"));
    return `${routine.blame(node.token)};
      if (!c.interrupted && (${tests.join(" || ") || "false"})) { ${matched} = true; ${site.block(templates, site)} }`;
  });
  return `${start} ${branches.join("\n")} if (!${matched}) ${site.block(node.elseTemplates, site)}`;
}

/** The turns of a loop. The check for `break` is left out when nothing in the body could have run one. */
function turnsCode(node: ForTag | TablerowTag, loop: Code, items: Code, site: Site, around = ["", ""]): Code {
  const { program, routine } = site;
  const item = program.name("v");
  const before = routine.interruptions;
  const body = site.block(node.templates, withLocals(site, [node.variable, { code: item }]));
  const leave = "if (c.breakCalled) { c.breakCalled = false; break; } c.continueCalled = false;";
  const ending = routine.interruptions > before ? leave : "";
  routine.interruptions = before;
  return `for (const ${item} of ${items}) { ${around[0]} ${body} ${around[1]} ${ending} ${loop}.next(); }`;
}

export function forCode(node: ForTag, site: Site): Code {
  const { program } = site;
  const name = `${node.variable}-${node.collection.getText()}`;
  const key = program.constant(`continue-${name}`);
  const [items, loop, loops] = [program.name("items"), program.name("loop"), program.name("loops")];
  const all = program.call(itemsOf, valueCode(node.collection, site));
  const modifiers = hashCode(node.hash, withLocals(site, ["continue", { code: `c.getRegister(${key}, {})` }]));
  const turns = turnsCode(node, loop, items, withLocals(site, ["forloop", { code: loop, isLoop: true }]));
  return `const ${items} = ${program.call(forItems, "c", key, all, modifiers)};
    if (${items}.length === 0) ${site.block(node.elseTemplates, site)} else {
      const ${loops} = c.getRegister("forloops", []);
      const ${loop} = new ${program.constant(Loop)}(${items}.length, ${program.constant(name)}, ${loops}.at(-1));
      ${loops}.push(${loop});
      try { ${turns} } finally { ${loops}.pop(); }
    }`;
}

export function tablerowCode(node: TablerowTag, site: Site): Code {
  const { program, routine } = site;
  const name = program.constant(`${node.variable}-${node.collection.getText()}`);
  const [items, loop, modifiers] = [program.name("items"), program.name("loop"), routine.temporary()];
  const all = program.call(itemsOf, valueCode(node.collection, site));
  const inner = withLocals(site, ["tablerowloop", { code: loop, isLoop: true }]);
  return `const ${items} = ${program.call(tableItems, all, `${modifiers} = ${hashCode(node.args, site)}`)};
    const ${loop} = new ${program.constant(TableLoop)}(${items}.length, ${name}, ${modifiers});
    ${turnsCode(node, loop, items, inner, [`o += ${program.call(openCell, loop)};`, 'o += "</td>";'])}
    if (${items}.length > 0) o += "</tr>";`;
}

export function cycleCode(node: CycleTag, site: Site): Code {
  const { program } = site;
  const candidates: FilteredValueToken[] = node["candidates"];
  const group = node["group"]
    ? `"cycle:group:".concat(${valueCode(node["group"], site)})`
    : program.constant(`cycle:args:${candidates.map((candidate) => candidate.getText()).join(",")}`);
  const cases = candidates.map((candidate, index) => {
    return `case ${index}: o += ${program.call(program.escaping.print, pipelineCode(candidate, site))}; break;`;
  });
  return `switch (${program.call(turnOf, "c", group, `${candidates.length}`)}) { ${cases.join("\n")} }`;
}
