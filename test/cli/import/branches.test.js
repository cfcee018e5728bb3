import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { appWith } from "../../support/app.js";
import { folderWith } from "../../support/folder.js";
import { condition, form, html, list, page, question, test } from "./definitions.js";
import { assertSameJourney, importInto, journeysOf, seeded } from "./walk.js";

async function imported(definition) {
  const root = folderWith({ "tools.json": definition });
  const printed = await importInto(root, join(root, "tools.json"));
  const { steps } = parse(readFileSync(join(root, "wizards/tools.yaml"), "utf8"));
  return { root, printed, steps, whens: Object.entries(steps).map(([name, { when }]) => [name, when]) };
}

async function assertAsksTheSame(definition, extra) {
  const { root, ...rest } = await imported(definition);
  const client = await appWith({}, { root });
  for (const journey of journeysOf(definition, extra)) await assertSameJourney(client, "/tools", journey);
  return rest;
}

const yesNo = (name) => [question("YesNoField", name)];
const text = (name) => [question("TextField", name)];

/** A graph with no cycle, whose conditions may read any question: an earlier one, a later one or one on another branch. */
function randomForm(random) {
  const below = (count) => Math.floor(random() * count);
  const pick = (choices) => choices[below(choices.length)];
  const types = Array.from({ length: 8 }, () => pick(["YesNoField", "RadiosField", "CheckboxesField", "NumberField"]));
  const conditions = [];
  const part = (at, depth, index) => {
    const coordinator = index ? pick(["and", "or"]) : undefined;
    const field = random() < 0.5 ? at : below(Math.min(at + 2, types.length));
    const [operators, values] = {
      YesNoField: [
        ["is", "is not"],
        [true, false],
      ],
      RadiosField: [
        ["is", "is not"],
        ["a", "b", "c"],
      ],
      CheckboxesField: [
        ["contains", "does not contain"],
        ["a", "b", "c"],
      ],
      NumberField: [
        ["is", "is not", "is at least", "is at most", "is less than", "is more than"],
        [3, 7],
      ],
    }[types[field]];
    const first = test(`q${field}`, pick(operators), pick(values), coordinator);
    return depth && random() < 0.2 ? { conditions: [first, part(at, 0, 1)] } : first;
  };
  const pages = types.map((type, at) => {
    const later = () =>
      at < types.length - 1 ? `/p${at + 1 + below(Math.min(3, types.length - at - 1))}` : "/summary";
    const links = Array.from({ length: below(3) }, () => {
      const name = `c${conditions.length}`;
      conditions.push(condition(name, ...Array.from({ length: 1 + below(3) }, (_, index) => part(at, 1, index))));
      return [random() < 0.15 ? "/stop" : later(), name];
    });
    if (!links.length || random() < 0.85) links.splice(below(links.length + 1), 0, later());
    const list = /Radios|Checkboxes/.test(type) ? "letters" : undefined;
    return page(`/p${at}`, [question(type, `q${at}`, { list, options: { required: random() < 0.7 } })], ...links);
  });
  return form([...pages, page("/stop", [html("Sorry")])], { conditions, lists: [list("letters", "a", "b", "c")] });
}

describe("the branches of an imported form", () => {
  it("asks what the original asks, for random graphs", async function () {
    this.timeout(600_000);
    const random = seeded(7);
    const forms = Array.from({ length: Number(process.env.IMPORT_GRAPHS ?? 10) }, () => randomForm(random));
    const root = folderWith(Object.fromEntries(forms.map((each, index) => [`form${index}.json`, each])));
    for (const index of forms.keys()) await importInto(root, join(root, `form${index}.json`));
    const client = await appWith({}, { root });
    for (const [index, each] of forms.entries()) {
      for (const journey of journeysOf(each)) await assertSameJourney(client, `/form${index}`, journey);
    }
  });

  it("leaves out of a condition what earlier steps have settled", async () => {
    const conditions = [
      condition("minor", test("adult", "is", false)),
      condition("firm", test("you.kind", "is", "firm")),
      condition("vat", test("registered", "is", true)),
    ];
    const pages = [
      page("/age", yesNo("adult"), "/kind", ["/sorry", "minor"]),
      page("/tool", text("tool"), "/summary"),
      page("/vat", text("vatNumber"), "/tool"),
      page("/firm", yesNo("registered"), ["/vat", "vat"], "/tool"),
      {
        ...page("/kind", [question("RadiosField", "kind", { list: "kinds" })], ["/firm", "firm"], "/tool"),
        section: "you",
      },
      page("/sorry", [html("You must be 18.")]),
    ];
    const { whens } = await assertAsksTheSame(
      form(pages, { conditions, lists: [list("kinds", "person", "firm", "club")] }),
    );
    assert.deepEqual(whens, [
      ["age", undefined],
      ["sorry", "adult == false"],
      ["kind", undefined],
      ["firm", 'kind == "firm"'],
      ["vat", "registered"],
      ["tool", undefined],
    ]);
  });

  it("keeps its conditions short after 60 branches", async () => {
    const numbers = [...Array(60).keys()];
    const after = (at) => (at < 59 ? `/ask${at + 1}` : "/summary");
    const pages = numbers.flatMap((at) => [
      page(`/ask${at}`, yesNo(`has${at}`), [`/more${at}`, `c${at}`], after(at)),
      page(`/more${at}`, text(`detail${at}`), after(at)),
    ]);
    const { whens } = await imported(
      form(pages, { conditions: numbers.map((at) => condition(`c${at}`, test(`has${at}`, "is", true))) }),
    );
    assert.deepEqual(
      whens.map(([, when]) => when),
      numbers.flatMap((at) => [undefined, `has${at}`]),
    );
  });

  it("reads relative dates, lengths and conditions that name others", async () => {
    const ago = (timePeriod, timeUnit, direction = "in the past") => ({
      type: "RelativeTime",
      timePeriod,
      timeUnit,
      direction,
    });
    const conditions = [
      condition("adult", test("day", "is at least", ago("18", "years"))),
      condition(
        "recent",
        test("day", "is less than", ago("30", "days")),
        test("day", "is at most", ago("29", "days", "in the future"), "and"),
      ),
      condition("long", { conditionName: "adult" }, test("note", "is longer than", 8, "or")),
    ];
    const pages = [
      page(
        "/when",
        [question("DatePartsField", "day"), ...text("note")],
        ["/recent", "recent"],
        ["/long", "long"],
        "/summary",
      ),
      page("/recent", text("why"), "/summary"),
      page("/long", text("how"), "/summary"),
    ];
    await assertAsksTheSame(form(pages, { conditions }), 25);
  });

  it("reads conditions that are written as text", async () => {
    const conditions = [{ name: "big", value: "loan.days >= 7 and not (loan.member == true)" }];
    const pages = [
      {
        ...page("/loan", [question("NumberField", "days"), ...yesNo("member")], ["/deposit", "big"], "/summary"),
        section: "loan",
      },
      page("/deposit", text("card"), "/summary"),
    ];
    const { steps } = await imported(form(pages, { conditions }));
    assert.deepEqual(steps.deposit.when.split(" and ").sort(), ["days >= 7", "member == false"]);
  });

  it("follows DEFRA's second engine, with ids, ends and repeated pages", async () => {
    const is = (componentId, type, value) => ({ componentId, operator: "is", type, value });
    const { steps } = await assertAsksTheSame({
      engine: "V2",
      startPage: "/summary",
      pages: [
        page("/animal", [
          question("RadiosField", "animal", { id: "c1", list: "l1" }),
          question("YesNoField", "wild", { id: "c2" }),
        ]),
        {
          ...page("/stop", [{ type: "Markdown", content: "You **cannot** keep it." }]),
          controller: "TerminalPageController",
          condition: "k2",
        },
        {
          ...page("/goats", text("tag")),
          condition: "k1",
          controller: "RepeatPageController",
          repeat: { options: { name: "herd", title: "Goat" }, schema: { min: 1, max: 4 } },
        },
        page("/keeper", text("keeper")),
        { path: "/summary", controller: "SummaryPageController" },
      ],
      lists: [
        {
          id: "l1",
          items: [
            { id: "i1", text: "Goat", value: "goat" },
            { id: "i2", text: "Hen", value: "hen" },
          ],
        },
      ],
      conditions: [
        { id: "k1", items: [is("c1", "ListItemRef", { listId: "l1", itemId: "i1" })] },
        { id: "k2", coordinator: "and", items: [{ conditionId: "k1" }, is("c2", "BooleanValue", true)] },
      ],
    });
    assert.deepEqual([steps.herd.when, steps.herd.repeat], ['animal == "goat"', { min: 1, max: 4, title: "Goat" }]);
  });

  it("keeps a name that two branches share, and renames one that would be overwritten", async () => {
    const pages = [
      page("/first", yesNo("member"), ["/member", "member"], "/guest"),
      page("/member", text("code"), "/last"),
      page("/guest", text("code"), "/last"),
      page("/last", [...text("code"), ...text("next"), ...text("2nd choice")], "/summary"),
    ];
    const { root, steps, printed } = await imported(
      form(pages, { conditions: [condition("member", test("member", "is", true))] }),
    );
    const names = Object.values(steps).map(({ fields }) => Object.keys(fields));
    assert.deepEqual(names, [["member"], ["code"], ["code"], ["code2", "nextAnswer", "answer2ndChoice"]]);
    assert.match(printed, /\/last code: The field "code" is now named "code2"/);
    assert.equal((await (await appWith({}, { root })).get("/tools")).status, 200);
  });

  it("lists a link that leads back or nowhere, a missing condition and a page that is never reached", async () => {
    const pages = [
      page("/tool", yesNo("more"), ["/gone", "more"], ["/lost", "unknown"], "/again"),
      page("/again", text("name"), ["/tool", "more"], "/summary"),
      page("/lost", [html("Nobody sees this.")]),
    ];
    const { root, printed, steps } = await imported(
      form(pages, { conditions: [condition("more", test("more", "is", true))] }),
    );
    assert.deepEqual(Object.keys(steps), ["tool", "again"]);
    assert.match(printed, /\/tool: The link to \/gone leads to no page/);
    assert.match(printed, /\/tool: The condition "unknown" is taken as never true/);
    assert.match(printed, /\/again: The link back to \/tool is left out/);
    assert.match(printed, /\/lost: No answers lead to this page/);
    assert.match(readFileSync(join(root, "wizards/tools.yaml"), "utf8"), /^# +content: Nobody sees this\.$/m);
  });
});
