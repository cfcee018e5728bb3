import assert from "node:assert/strict";
import { field, wizard } from "awning";
import { describeWizard } from "./apps.js";
import { addressOf, beside, errorsOf, fileOf, reviewed, rowsOf, submitted } from "./support.js";

const GRANT = `steps:
  applicant: { fields: { name: { type: string, required: true } } }
  sites:
    title: Your sites
    repeat: { min: 1, max: 3, title: "{{ siteName }}" }
    steps:
      about: { fields: { siteName: { type: string, required: true }, rented: { type: boolean } } }
      owner:
        when: rented
        title: "Who owns {{ siteName }}, {{ name }}?"
        fields: { owner: { type: string }, lease: { type: file }, pin: { type: password } }
      rooms:
        repeat: { max: 2, title: Room }
        steps:
          room: { fields: { area: { type: integer, required: true } } }
  contact: { fields: { email: { type: email } } }
`;

const PARK = { siteName: "Park", rented: false, rooms: [] };
const HALL = { siteName: "Hall", rented: true, owner: "Bo", rooms: [{ area: 20 }, { area: 30 }] };

const listed = (page) => page.findAll(".wizard-items dt").map(({ text }) => text.trim());
const text = (name) => ({ fields: { [name]: { type: "string" } } });

describeWizard("a loop over several pages", (start) => {
  let client;
  const walk = (sites, until) => client.walk("/permit", { name: "Ada", sites }, { until });

  /** The addresses that pressing a button again and again leads through. */
  async function trail(page, button) {
    const addresses = [];
    while (page.buttons.includes(button) && addresses.length < 20)
      addresses.push(addressOf((page = await page.submit(button))));
    return addresses;
  }

  beforeEach(async () => {
    client = await start(GRANT);
  });

  it("asks each item's own branches and inner loops, and submits lists with files and without secrets", async () => {
    const owner = await walk([PARK, HALL], "owner");
    assert.deepEqual([addressOf(owner), owner.find("h1").text], ["sites/1/owner", "Who owns Hall, Ada?"]);
    await walk([PARK, { ...HALL, lease: fileOf("lease.txt"), pin: "1234" }]);
    const [{ sites }] = await submitted(client);
    assert.deepEqual(sites, [PARK, { ...HALL, lease: { ...sites[1].lease, name: "lease.txt" } }]);
    assert.match((await client.app.runtime.store.files.find(sites[1].lease.id)).owner, /submission/);
  });

  it("changes one answer, or a whole item, or removes it, from the review", async () => {
    const review = await walk([PARK, HALL], "review");
    assert.deepEqual(reviewed(review).slice(4, 7), [
      ["siteName", "Hall"],
      ["rented", "Yes"],
      ["owner", "Bo"],
    ]);
    const owner = await (await review.follow("Change Rented (Park)")).submit("next", { rented: true });
    const changed = await owner.submit("next", { owner: "Cy" });
    assert.deepEqual([addressOf(owner), addressOf(changed)], ["sites/0/owner", "review"]);

    const whole = await (await changed.follow("Add or remove: Your sites")).follow("Change Park");
    assert.deepEqual(await trail(whole, "next"), ["sites/0/owner", "sites/0/rooms", "sites", "review"]);

    const asking = await changed.follow("Remove Hall");
    assert.equal(asking.find("h1").text, "Remove Hall?");
    await (await (await asking.submit("remove")).submit("next")).submit("finish");
    assert.deepEqual((await submitted(client))[0].sites, [{ ...PARK, rented: true, owner: "Cy", lease: null }]);
  });

  it("goes back through its items and out, and leaves no empty item behind", async () => {
    const list = await walk([PARK, { ...PARK, siteName: "Yard" }], "contact").then((page) => page.submit("back"));
    const empty = await (await list.submit("add")).submit("next");
    assert.deepEqual(errorsOf(empty), ["siteName"]);
    const again = await empty.submit("back");
    assert.deepEqual(listed(again), ["Park", "Yard"]);
    assert.deepEqual(await trail(again, "back"), [
      "sites/1/rooms",
      "sites/1/about",
      "sites/0/rooms",
      "sites/0/about",
      "applicant",
    ]);
    assert.equal(addressOf(await (await client.get(beside(again, "applicant"))).submit("next")), "sites");
  });

  it("keeps a half-finished item, over a saved link too, and goes on only when it is finished or removed", async () => {
    const second = await (await walk([PARK], "sites")).submit("add");
    const list = await second.submit("back", { siteName: "Ya" });
    assert.match(list.find(".wizard-items").text, /Not finished/);
    const refused = await list.submit("next");
    assert.deepEqual([refused.status, addressOf(refused), refused.errors.length], [422, "sites", 1]);
    const link = (await refused.submit("save")).find(".wizard-link a").getAttribute("href");
    client.cookies.clear();
    const resumed = await client.get(link);
    assert.deepEqual([addressOf(resumed), resumed.input("siteName")], ["sites/1/about", "Ya"]);
    const removed = await (await resumed.submit("back")).submit("remove=1");
    assert.equal(addressOf(await removed.submit("next")), "contact");
  });

  it("holds to its min and max", async () => {
    const one = await walk([PARK], "sites");
    assert.match((await (await one.submit("remove=0")).submit("next")).text, /at least 1/);
    const two = await (await walk([PARK, PARK], "contact")).submit("back");
    const [third, fourth] = [await two.submit("add"), await two.submit("add")];
    const full = await (await third.submit("next", { siteName: "C" })).submit("next");
    assert.equal(full.buttons.includes("add"), false);
    assert.match((await two.submit("add")).text, /at most 3/);
    const refused = await fourth.submit("next", { siteName: "D" });
    assert.deepEqual([refused.status, refused.input("siteName")], [422, "D"]);
    await full.submit("remove=0");
    assert.deepEqual(listed(await (await refused.submit("next")).submit("next")), ["Park", "C", "D"]);
  });

  it("makes one item of a double click, and two of two tabs", async () => {
    const list = await walk([PARK], "sites");
    const [one, other] = await Promise.all([1, 2].map(() => list.submit("add")));
    await Promise.all([1, 2].map(() => one.submit("next", { siteName: "B" })));
    const twice = await Promise.all([1, 2].map(() => other.submit("next", { siteName: "C" })));
    assert.deepEqual(twice.map(addressOf), ["sites/2/rooms", "sites/2/rooms"]);
    assert.deepEqual(listed(await twice[0].submit("next")), ["Park", "B", "C"]);
  });

  it("deletes a removed item's files, and gives back what another tab typed into it", async () => {
    const list = await walk([{ ...HALL, lease: fileOf("lease.txt") }, PARK], "contact").then((page) =>
      page.submit("back"),
    );
    const owner = await client.get(beside(list, "sites/0/owner"));
    await list.submit("remove=0");
    assert.deepEqual(await rowsOf(client, "awning_files"), []);
    const late = await owner.submit("next", { owner: "A long name" });
    assert.equal(late.status, 409);
    assert.match(late.text, /has been removed[^]*A long name/);
    assert.deepEqual(listed(await client.get(list.url)), ["Park"]);
  });

  it("counts its items against the run's limit", async () => {
    client = await start(
      { steps: { all: { repeat: true, steps: { one: text("note") } } } },
      { config: { limits: { runText: 500 } } },
    );
    const page = await client.walk("/permit", { all: Array(3).fill({ note: "x".repeat(200) }) });
    assert.deepEqual([page.status, addressOf(page), page.input("note").length], [413, "all/2/one", 200]);
  });

  it("is one task of its section, which waits for the answers that its steps read", async () => {
    const inner = { one: text("note"), two: { when: 'kind == "a"', ...text("more") } };
    client = await start({
      steps: { first: { section: "a", ...text("kind") }, all: { section: "b", repeat: { min: 1 }, steps: inner } },
    });
    const statuses = (page) => page.findAll(".wizard-status").map((status) => status.text);
    assert.deepEqual(statuses(await client.get("/permit")), ["Not started", "Cannot start yet"]);
    await client.walk("/permit", { kind: "a", all: [{ note: "n", more: "m" }] });
    assert.deepEqual(await submitted(client), [{ kind: "a", all: [{ note: "n", more: "m" }] }]);
  });

  it("finishes from its own page when there is no review", async () => {
    client = await start({ review: false, steps: { all: { repeat: { min: 1 }, steps: { one: text("note") } } } });
    const list = await client.submit("/permit", "next", { note: "n" });
    assert.deepEqual(await submitted(client), []);
    await list.submit("finish");
    assert.deepEqual(await submitted(client), [{ all: [{ note: "n" }] }]);
  });

  it("is filled by load, checked as a whole, and takes a finisher's error to the item that it names", async () => {
    const seen = [];
    const share = { fields: { share: field.integer() }, check: ({ answers }) => void seen.push(answers.name) };
    client = await start(
      wizard({
        load: () => ({
          answered: true,
          answers: {
            name: "Top",
            firms: [
              { name: "A", owners: [{ share: 100 }] },
              { name: "B", owners: [{ share: 60 }, { share: 40 }] },
            ],
          },
        }),
        steps: {
          top: text("name"),
          firms: {
            repeat: true,
            steps: {
              firm: text("name"),
              owners: {
                repeat: true,
                steps: { share },
                check({ form, errors }) {
                  if (form.owners.reduce((sum, owner) => sum + owner.share, 0) !== 100)
                    errors.add("owners", "They must make 100.");
                },
              },
            },
          },
        },
        finish: ({ errors }) => errors.add("firms[1].owners[1].share", "Unknown owner."),
      }),
    );
    const sentBack = await client.submit("/permit", "finish");
    assert.deepEqual(
      [addressOf(sentBack), errorsOf(sentBack), seen],
      ["firms/1/owners/1/share", ["share"], ["A", "B", "B"]],
    );
    const refused = await (await sentBack.submit("next", { share: 41 })).submit("finish");
    assert.equal(addressOf(refused), "firms/1/owners");
    assert.match(refused.text, /They must make 100/);
    assert.equal((await refused.submit("next")).status, 422);
  });

  it("keeps its items when a deploy splits a repeated step into pages, renames it, and joins it again", async () => {
    const onePage = { repeat: true, fields: { ...text("pet").fields, age: { type: "integer" } } };
    const pages = { repeat: true, steps: { one: text("pet"), two: { fields: { age: { type: "integer" } } } } };
    const pets = [
      { pet: "Rex", age: 3 },
      { pet: "Tib", age: 4 },
    ];
    client = await start({ steps: { pets: onePage } });
    const { url } = await client.walk("/permit", { pets }, { until: "review" });
    for (const steps of [{ pets: pages }, { animals: pages }, { animals: onePage }]) {
      client = await client.restart({ steps });
      const review = await client.get(url);
      assert.deepEqual(
        reviewed(review).map(([, answer]) => answer),
        ["Rex", "3", "Tib", "4"],
      );
      await review.submit("save");
    }
    await client.submit(url, "finish");
    assert.deepEqual(await submitted(client), [{ animals: pets }]);
  });

  it("takes a page that was opened before a deploy renamed the loop", async () => {
    const pages = { repeat: { min: 1 }, steps: { one: text("pet"), two: text("food") } };
    client = await start({ steps: { pets: pages } });
    const open = await client.submit("/permit", "next", { pet: "Rex" });
    const hidden = open
      .findAll("[type=hidden]")
      .map((input) => [input.getAttribute("name"), input.getAttribute("value")]);
    client = await client.restart({ steps: { animals: pages } });
    const list = await client.post(open.url, { ...Object.fromEntries(hidden), next: "", food: "Bones" });
    assert.match(list.find(".wizard-items").text, /Rex, Bones/);
  });

  it("shows back the text of a page that a deploy has left without its step, but no password", async () => {
    const fields = { ...text("pet").fields, ...text("food").fields, pin: { type: "password" } };
    const pages = { repeat: { min: 1 }, steps: { one: { fields } } };
    const both = ["Rex", "Bones"];
    for (const [before, after, shown, kept] of [
      [{ pets: { repeat: true, fields } }, { pets: pages }, both],
      [{ pets: pages }, { pets: { repeat: true, fields } }, both],
      [{ pets: { fields } }, { other: text("note") }, both],
      [{ pets: { fields } }, { pets: text("pet"), diet: text("food") }, ["Bones"], "Rex"],
    ]) {
      client = await start({ steps: { first: text("name"), ...before } });
      const open = await client.submit("/permit", "next", { name: "Ada" });
      const hidden = open
        .findAll("[type=hidden]")
        .map((input) => [input.getAttribute("name"), input.getAttribute("value")]);
      client = await client.restart({ steps: { first: text("name"), ...after } });
      const typed = { pet: "Rex", food: "Bones", pin: "hunter2" };
      const page = await client.post(open.url, { ...Object.fromEntries(hidden), next: "", ...typed });
      assert.deepEqual([page.status, page.findAll(".wizard-answers dd").map((each) => each.text)], [409, shown]);
      const next = await page.follow("Continue");
      assert.equal(next.status, 200);
      if (kept) assert.equal(next.input("pet"), kept);
    }
  });

  it("makes no item of an answer that a deploy has moved between two steps outside it", async () => {
    const pets = { repeat: true, steps: { pet: text("name") } };
    client = await start({ steps: { one: text("name"), pets } });
    const { url } = await client.submit("/permit", "next", { name: "Ada" });
    client = await client.restart({ steps: { two: text("name"), pets } });
    assert.deepEqual(listed(await client.get(url)), []);
  });

  it("makes its first item of answers that a deploy has moved into it", async () => {
    client = await start({ steps: { one: text("pet"), last: text("note") } });
    const { url } = await client.submit("/permit", "next", { pet: "Rex" });
    client = await client.restart({
      steps: { pets: { repeat: true, steps: { one: text("pet") } }, last: text("note") },
    });
    assert.match((await client.get(url)).find(".wizard-items").text, /Rex/);
  });
});

describeWizard("a shared step under a name", (start) => {
  const files = {
    "wizards/_address.yaml": `title: Address
fields:
  town: { type: string, required: true, label: Town }
  abroad: { type: boolean }
  land: { type: string, when: abroad, required: true }
  floors: { type: integer }
  proof: { type: file }
`,
  };
  const TWICE = `steps:
  home: { use: _address.yaml, under: home }
  postal: { use: _address.yaml, under: postal, title: "Where else than {{ home.town }}?" }
  far: { when: postal.abroad, fields: { why: { type: string } } }
`;
  const ELY = { town: "Ely", abroad: false, floors: 2, proof: null };

  it("is asked twice, with inputs, errors and answers under each name", async () => {
    const client = await start(TWICE, { files });
    const postal = await client.walk("/permit", { home: ELY }, { until: "postal" });
    assert.equal(postal.find("h1").text, "Where else than Ely?");
    const refused = await postal.submit("next", { postal: { town: "Pau", abroad: true, proof: fileOf("bill.txt") } });
    assert.deepEqual([errorsOf(refused), refused.input("postal.town")], [["postal.land"], "Pau"]);
    const review = await (await refused.submit("next", { "postal.land": "France" })).submit("next");
    assert.deepEqual(
      reviewed(review).filter(([name]) => name.endsWith("town")),
      [
        ["home.town", "Ely"],
        ["postal.town", "Pau"],
      ],
    );
    await review.submit("finish");
    const [{ home, postal: other, why }] = await submitted(client);
    assert.deepEqual([home, other.land, other.proof.name, why], [ELY, "France", "bill.txt", null]);
  });

  it("never takes the answers of another name when a deploy renames steps", async () => {
    let client = await start(TWICE, { files });
    const { url } = await client.walk("/permit", { home: ELY, postal: { town: "Rye" } }, { until: "review" });
    client = await client.restart(
      "steps:\n  b: { use: _address.yaml, under: postal }\n  a: { use: _address.yaml, under: home }",
    );
    await client.submit(url, "finish");
    const [{ home, postal }] = await submitted(client);
    assert.deepEqual([home.town, postal.town], ["Ely", "Rye"]);
  });

  it("gives its own checks its own form, and takes load's answers and a finisher's error by the whole name", async () => {
    const address = {
      fields: { town: field.string() },
      check: ({ form, errors }) => form.town === "Oz" && errors.add("town", "No such town."),
    };
    const client = await start(
      wizard({
        load: () => ({ answered: true, answers: { home: { town: "Ely" }, postal: { town: "Rye" } } }),
        steps: { home: { ...address, under: "home" }, postal: { ...address, under: "postal" } },
        finish: ({ errors }) => errors.add("home.town", "We do not deliver there."),
      }),
    );
    const sentBack = await client.submit("/permit", "finish");
    assert.deepEqual([errorsOf(sentBack), sentBack.input("home.town")], [["home.town"], "Ely"]);
    assert.deepEqual(errorsOf(await sentBack.submit("next", { "home.town": "Oz" })), ["home.town"]);
  });
});
