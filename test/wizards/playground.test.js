import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { appWith } from "../support/app.js";
import { pageOf, submitted } from "./support.js";

const root = fileURLToPath(new URL("../../docs/examples/playground", import.meta.url));
const address = { line1: "1 Mill Lane", town: "Leeds", postcode: "ls1 4ap" };
const ANSWERS = {
  born: { day: 27, month: 3, year: 1985 },
  name: "Sam Example",
  email: "sam@example.org",
  phone: "0113 496 0123",
  organisation: "Friends of Mill Park",
  registeredIn: "GB",
  office: { address },
  samePost: false,
  postal: { address: { ...address, line1: "2 Mill Lane" } },
  sites: [
    {
      ...{ siteName: "Mill Park", sitePostcode: "LS1 4AP", area: 400, rented: true },
      consent: { name: "consent.pdf", type: "application/pdf", content: "%PDF-1.4" },
      equipment: [
        { item: "Swing", price: "1200.10" },
        { item: "Slide", price: "800.20" },
      ],
    },
    {
      siteName: "The Green",
      sitePostcode: "LS2 7EW",
      area: 90,
      rented: false,
      equipment: [{ item: "Bench", price: 500 }],
    },
  ],
  access: ["paths", "swing"],
  benefit: "Two hundred children live nearby.",
};

describe("the playground example", () => {
  it("takes an application from its start page to its confirmation", async () => {
    const client = await appWith({}, { root });
    const offer = await client.walk("/grant?scheme=repair", ANSWERS, { until: "offer" });
    assert.deepEqual(offer.errors, []);
    assert.equal(offer.find("h1").text, "You could get £1,000.12");
    assert.deepEqual(
      offer.findAll(".wizard-content td").map(({ text }) => text),
      ["Mill Park", "£2,000.30", "The Green", "£500.00"],
    );
    const done = await client.walk(offer, ANSWERS);
    assert.match(done.find(".wizard-content p").text, /write to sam@example.org .* grant of £1,000.12/);
    const [{ scheme, phone, grant, postal, sites }] = await submitted(client, "grant");
    assert.deepEqual(
      [scheme, phone, grant, postal.address.line1, sites[0].consent.name],
      ["repair", "+441134960123", "1000.12", "2 Mill Lane", "consent.pdf"],
    );
  });

  it("stops a child", async () => {
    const born = { day: 1, month: 1, year: new Date().getFullYear() - 10 };
    assert.equal(pageOf(await (await appWith({}, { root })).walk("/grant", { scheme: "build", born })), "tooYoung");
  });
});
