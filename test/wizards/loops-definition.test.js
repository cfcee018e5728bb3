import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { parse as parseCsv } from "csv-parse/sync";
import { parse } from "yaml";
import { appWith } from "../support/app.js";
import { runCommand } from "../support/command.js";
import { folderWith } from "../support/folder.js";

const schema = JSON.parse(readFileSync(new URL("../../schemas/wizard.schema.json", import.meta.url), "utf8"));

const GRANT = `steps:
  sites:
    repeat: { min: 1, max: 8 }
    steps:
      about: { fields: { name: { type: string, required: true }, rented: { type: boolean } } }
      owner: { when: rented, use: _address.yaml, under: owner }
      rooms:
        repeat: true
        steps:
          room: { fields: { cost: { type: decimal } } }
  offer:
    fields:
      grant:
        type: decimal
        compute: 'sites | map: "rooms" | sum: "cost" | times: 0.4'
  postal: { use: _address.yaml, under: postal }
`;
const ADDRESS = "title: Address\nfields:\n  town: { type: string }\n";
const filesOf = (grant, address = ADDRESS) => ({ "wizards/grant.yaml": grant, "wizards/_address.yaml": address });

// What to replace, and the line and the words of the error.
const MISTAKES = [
  ["    repeat: { min: 1, max: 8 }\n", "", 3, /has steps, but does not repeat/],
  ["        repeat: true", "        repeat: true\n        fields: { a: { type: text } }", 9, /both steps and fields/],
  ["        repeat: true", "        repeat: true\n        section: a", 9, /loop's section/],
  ["        repeat: true", "        repeat: true\n        under: a", 9, /already a list/],
  ["room: { fields", "room: { feilds", 10, /unknown key "feilds".*"fields"/],
  ["room: { fields", "room: { view: absent, fields", 10, /no view "absent"/],
  ["when: rented", "when: cost > 1", 6, /not asked until later, in the step "room"/],
  ["postal: { use", "postal: { when: rented, use", 16, /asked many times.*sites\.first\.rented/],
  ["under: postal", "under: grant", 16, /"offer" and "postal" both/],
  ["under: postal", "under: next", 16, /the wizard's own forms use/],
  ['sum: "cost"', 'sum: "cots"', 15, /"cots", which is not a field of the items.*"cost"/],
  ['sum: "cost"', "sum", 15, /which answer of each item/],
  ["'sites |", "'site |", 15, /"site", which is not a field.*"sites"/],
  ["'sites |", "'postal |", 15, /not asked until later/],
  ["times: 0.4", "time: 0.4", 15, /no filter "time"/],
  ["cost: { type: decimal }", "cost: { type: password }", 15, /"cost", which is secret/],
  ["times: 0.4", "times", 15, /needs a value/],
  [" | times: 0.4", " * 0.4", 15, /calculates with filters/],
  ["        type: decimal\n", "        type: decimal\n        max: 5\n", 15, /takes no "max".*at_most/],
  ["        type: decimal\n", "        type: file\n", 14, /cannot be computed/],
  ["cost: { type: decimal }", "cost: { type: list, item: { type: decimal, compute: '1' } }", 10, /inside another/],
];

const refusalOf = (files) =>
  appWith(files).then(
    () => assert.fail("It started."),
    (error) => error,
  );

describe("a definition with loops, calculations and shared steps", () => {
  for (const [right, wrong, line, words] of MISTAKES) {
    it(`is refused at its line with ${JSON.stringify(wrong)} for ${JSON.stringify(right)}`, async () => {
      const { message } = await refusalOf(filesOf(GRANT.replace(right, wrong)));
      assert.match(message, new RegExp(`wizards/grant\\.yaml:${line}:`));
      assert.match(message.replaceAll("\n", " "), words);
    });
  }

  it("names the shared file for a mistake in it, and refuses one that holds itself", async () => {
    assert.match((await refusalOf(filesOf(GRANT, ADDRESS.replace("string", "strng")))).message, /_address\.yaml:3:/);
    const endless = "repeat: true\nsteps:\n  again: { use: _address.yaml }\n";
    assert.match((await refusalOf(filesOf(GRANT, endless))).message, /_address\.yaml:3:.*itself/);
  });

  it("suits the editor's schema", () => {
    const validate = new Ajv({ strict: false }).compile(schema);
    assert.ok(validate(parse(GRANT)), JSON.stringify(validate.errors));
  });

  it("is checked, charted, counted and exported", async function () {
    this.timeout(60_000);
    const root = folderWith(filesOf(GRANT));
    const database = `sqlite:${root}/grant.db`;
    const client = await appWith({}, { root, config: { database } });
    const [park, hall] = [
      { name: "Park", rooms: [{ cost: "1.5" }, { cost: "2" }] },
      { name: "Hall", rented: true, owner: { town: "Ely" } },
    ];
    await client.walk("/grant", { sites: [park, hall], postal: { town: "Rye" } });
    await client.walk("/grant", { sites: [park, {}] });
    async function output(...words) {
      const { code, stdout, stderr } = await runCommand([...words, root], { env: { DATABASE_URL: database } });
      assert.deepEqual([code, stderr], [0, ""]);
      return stdout;
    }

    await output("check");
    const flow = await output("flow", "grant");
    for (const arrow of [
      "start --> step_sites_sabout",
      "when0_1 -->|no| step_sites_srooms",
      "step_sites_srooms --> step_sites\n",
      'step_sites -->|"1 to 8 times"| step_sites_sabout',
    ])
      assert.ok(flow.includes(arrow), `${arrow} in ${flow}`);
    const [about] = JSON.parse(await output("stats", "--format", "json", "grant")).steps;
    assert.deepEqual([about.step, about.arrived, about.waiting, about.errors[0].field], ["sites/about", 2, 1, "name"]);
    const [header, row] = parseCsv(await output("submissions", "--format", "csv", "grant"), { bom: true });
    assert.deepEqual(header.map((column, index) => `${column}=${row[index]}`).slice(2), [
      ...[
        "sites[0].name=Park",
        "sites[0].rented=false",
        "sites[0].owner.town=",
        "sites[0].rooms[0].cost=1.5",
        "sites[0].rooms[1].cost=2",
      ],
      ...["sites[1].name=Hall", "sites[1].rented=true", "sites[1].owner.town=Ely", "grant=1.4", "postal.town=Rye"],
    ]);
  });
});
