import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { appWith } from "../support/app.js";
import { errorsOf, pageOf, reviewed, SMALL_PARTY, submitted } from "./support.js";

const root = fileURLToPath(new URL("../../docs/examples/permit", import.meta.url));

describe("the permit example", () => {
  it("speaks German from its bundle", async () => {
    const client = await appWith({}, { root, headers: { "accept-language": "de" } });
    const first = await (await client.get("/")).follow("Genehmigung");
    assert.match(first.text, /Wer stellt den Antrag\? Genehmigung für ein Straßenfest beantragen Schritt 1 von/);
    const review = await client.walk(first.url, { ...SMALL_PARTY, music: true, musicEnds: "ten" }, { until: "review" });
    const shown = ["Ada", "Anwohnerin oder Anwohner", "1. März 2026", "20", "Ja", "22 Uhr", "Keine Angabe"];
    assert.deepEqual(
      reviewed(review).map(([, text]) => text),
      shown,
    );
    assert.match((await review.submit("Antrag senden")).title, /^Ihr Antrag wurde gesendet/);
  });

  it("starts from a depot, and takes a voucher once", async () => {
    const client = await appWith({}, { root });
    const answers = { email: "a@example.org", barriers: 21, voucher: "SUMMER" };
    const review = await client.walk("/barriers?depot=north", answers, { until: "review" });
    assert.deepEqual(errorsOf(await client.another().walk("/barriers?depot=north", answers)), ["voucher"]);
    await review.submit("finish");
    assert.deepEqual(await submitted(client, "barriers"), [{ ...answers, phone: null, depot: "north" }]);
  });

  it("lends the last barriers to only one of two people", async () => {
    const client = await appWith({}, { root });
    const answers = { email: "a@example.org", depot: "Riverside", barriers: 10 };
    const toReview = (person) => person.walk("/barriers", answers, { until: "review" });
    const [mine, theirs] = [await toReview(client), await toReview(client.another())];
    assert.equal(pageOf(await mine.submit("finish")), "done");
    const late = await theirs.submit("finish");
    assert.deepEqual([errorsOf(late), (await submitted(client, "barriers")).length], [["barriers"], 1]);
    assert.match(late.text, /only 2 left/);
  });
});
