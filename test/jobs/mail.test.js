import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { finisher, mailAttachment } from "awning";
import PostalMime from "postal-mime";
import { SMTPServer } from "smtp-server";
import { appWith } from "../support/app.js";
import { rowsOf } from "../wizards/support.js";

const wizardWith = (email) => `title: Permit
steps:
  about: { fields: { name: { type: text }, email: { type: string }, pin: { type: password } } }
finish:
  - store
  - email: ${email}
`;
const THANKS = wizardWith(
  '{ to: "{{ email }}", subject: "For {{ name }}", content: "Dear **{{ name }}**: {{ reference }}{{ pin }}" }',
);
const TRICKY = "<b>Zoë</b> [x](https://example.org) {{ pin }}\nBcc: other@example.org";

describe("Mail", () => {
  it("is written from a view, in the request's language, as a file, and not after a rollback", async () => {
    const client = await appWith({
      "awning.config.yaml": "locales: [en, de]\norigin: https://example.org",
      "locales/en/application.yaml": "hello: Hello {0}",
      "locales/de/application.yaml": "hello: Hallo {0}",
      "views/welcome.liquid": '<p>{{ "hello" | t: name }} {{ 1234.5 | format }}</p><a href="{% url "join" %}">Go</a>',
      "views/note.md": "Hello *{{ name }}*",
      "views/note.de.md": "Hallo *{{ name }}*, [hier](/join)",
      "actions/join.js": `import { action, json, localizableMessage } from "awning";
        const send = ({ services }, view) => services.mail.send({
          to: "ada@example.org", subject: localizableMessage("hello", "Ada"), view, data: { name: "<Ada>" } });
        export default action({ url: "/join", events: {
          liquid: (context) => send(context, "welcome").then(() => json({})),
          markdown: (context) => send(context, "note").then(() => json({})),
          fail: (context) => send(context, "note").then(() => { throw new Error("No."); }),
        } });`,
    });
    const warnings = () => client.logged.filter(({ message }) => /SMTP_URL is not set/.test(message));
    assert.equal(warnings().length, 1);
    for (const event of ["liquid", "fail", "markdown"]) {
      await client.post("/join", { [event]: "" }, { headers: { "accept-language": "de" } });
      await client.runJobs();
    }
    const [first, second, ...others] = await client.mail();
    assert.deepEqual([first.subject, first.locale, others], ["Hallo Ada", "de", []]);
    assert.match(first.html, /lang="de"[^]*Hallo &lt;Ada&gt; 1\.?234,5/);
    assert.match(first.text, /Hallo <Ada>[^]*Go <https:\/\/example.org\/join>/);
    assert.match(second.html, /Hallo <em>&lt;Ada&gt;<\/em>, <a href="https:\/\/example.org\/join">/);
    const folder = join(client.app.config.dataFolder, "mail");
    const file = await PostalMime.parse(readFileSync(join(folder, readdirSync(folder).sort()[0])));
    assert.deepEqual(
      [file.subject, file.to[0].address, file.text.trim()],
      ["Hallo Ada", "ada@example.org", first.text],
    );
    assert.equal(warnings().length, 1);
  });

  it("is not spoken of where none is sent, and refuses what cannot be sent", async () => {
    const client = await appWith({ "views/form.liquid": "{% form %}{% endform %}" });
    assert.deepEqual(client.logged, []);
    const send = (more) => client.app.services.mail.send({ to: "a@example.org", subject: "S", text: "T", ...more });
    await assert.rejects(send({ to: "a@example.org, b@example.org" }), /not one address/);
    await assert.rejects(send({ cc: "a@example.org\r\nBcc: b@example.org" }), /"cc" is not one address/);
    await assert.rejects(send({ to: undefined }), /no "to"/);
    await assert.rejects(send({ view: "form" }), /one of "view"/);
    await assert.rejects(send({ text: undefined, view: "from" }), /AWN_MISSING_VIEW.*"form"/);
    await assert.rejects(send({ text: undefined, view: "form" }), /A mail has no form/);
    assert.deepEqual(await client.mail(), []);
  });

  it("quotes answers as the review does, and is shown in development only", async () => {
    const files = {
      "wizards/permit.yaml": `steps: { about: { fields: { day: { type: date }, paid: { type: boolean } } } }
finish: { email: { to: a@example.org, subject: "<{{ paid }}>", content: "{% if paid %}On {{ day }}{% endif %}" } }`,
    };
    const client = await appWith(files, { development: true });
    await client.walk("/permit", { day: "2026-03-01", paid: true });
    const [{ subject, text }] = await client.mail();
    assert.equal(subject, "<Yes>");
    assert.match(text, /^On Mar(ch)? 1, 2026$/);
    const link = (await client.get("/_awning/mail")).find("li a");
    assert.equal(link.text, "<Yes>");
    assert.equal((await client.get(`/_awning/mail${link.getAttribute("href")}`)).find("pre").text.trim(), text);
    assert.equal((await (await appWith(files)).get("/_awning/mail")).status, 404);
  });

  it("has its finisher checked at start-up, unless the application has its own", async () => {
    for (const [options, problem] of [
      ["{ subject: Hi }", /Give it to/],
      ["{ to: team }", /"team" is not an e-mail address/],
      ['{ to: "{{ emial }}" }', /permit.yaml:6.*"emial".*"email"/],
      ['{ to: a@example.org, content: "{% if %}" }', /permit.yaml:6.*malformed/],
      ["{ to: a@example.org, view: none }", /no view "none"/],
      ["{ to: a@example.org, attach: pdf }", /permit.yaml:6.*attach: pdf.*"awning\/pdf"/],
    ])
      await assert.rejects(appWith({ "wizards/permit.yaml": wizardWith(options) }), problem);
    const extensions = [finisher({ name: "email", finish() {} })];
    const client = await appWith({ "wizards/permit.yaml": wizardWith("{ attach: pdf }") }, { extensions });
    assert.deepEqual(client.logged, []);
  });

  it("attaches what a pack makes of the submission, and a failure there fails no finish", async () => {
    let isBroken = true;
    const create = ({ submission }) =>
      isBroken ? assert.fail("Broken.") : { filename: "copy.txt", content: submission.review[0].rows[0].parts[0].text };
    const client = await appWith(
      { "wizards/permit.yaml": wizardWith('{ to: "a@example.org, B <b@example.org>", attach: pdf }') },
      { extensions: [mailAttachment({ name: "pdf", create })] },
    );
    const reference = (await client.walk("/permit", { name: "Ada" })).find(".wizard-reference").text;
    assert.deepEqual(await client.mail(), []);
    isBroken = false;
    await client.runJobs({ early: true });
    const [{ to, subject, text, files }] = await client.mail();
    assert.deepEqual(
      [to, subject, text],
      [["a@example.org", "b@example.org"], "Permit", `Your reference: ${reference}`],
    );
    assert.deepEqual(files, [{ filename: "copy.txt", content: "Ada" }]);
  });
});

describe("A saved link by mail", () => {
  const save = async (client) => (await client.get("/permit")).submit("save", { name: "Buy my pills" });

  it("continues the run, holds no answer, and is throttled by run and by recipient", async () => {
    const client = await appWith({ "wizards/permit.yaml": THANKS });
    const saved = await save(client);
    const send = (page, savedLinkAddress) => page.submit("save", { savedLinkAddress });
    const wrong = await send(saved, "a@example.org, b@example.org");
    assert.deepEqual([wrong.status, wrong.input("savedLinkAddress")], [422, "a@example.org, b@example.org"]);

    const statuses = [];
    for (const page of [saved, await save(client.another())])
      for (const tag of [1, 2, 3, 4]) statuses.push((await send(page, `Ada+${tag}@example.org`)).status);
    assert.deepEqual(statuses, [200, 200, 200, 429, 200, 200, 429, 429]);
    const sent = await client.mail();
    assert.equal(sent.length, 5);
    assert.doesNotMatch(JSON.stringify(sent), /pills/);
    assert.equal(sent[0].subject, "Your saved answers: Permit");
    assert.equal((await client.another().get(/http\S+/.exec(sent[0].text)[0])).input("name"), "Buy my pills");
  });

  it("is not offered where no mail would arrive", async () => {
    const client = await appWith({ "wizards/permit.yaml": THANKS.replace(/finish:[^]*/, "") });
    const saved = await save(client);
    assert.ok(!saved.find("[name=savedLinkAddress]"));
    await client.post(saved.url, { save: "", savedLinkAddress: "a@example.org" });
    assert.deepEqual(await client.mail(), []);
  });
});

describe("Mail by SMTP", () => {
  let server;
  let received;
  let refusals;

  async function listen(port = 0) {
    server = new SMTPServer({
      disabledCommands: ["STARTTLS", "AUTH"],
      disableReverseLookup: true,
      onRcptTo: ({ address }, _, done) =>
        done(refusals[address] && Object.assign(new Error("Refused"), { responseCode: refusals[address] })),
      async onData(stream, { envelope }, done) {
        const recipients = envelope.rcptTo.map(({ address }) => address);
        received.push({ recipients, ...(await PostalMime.parse(await buffer(stream))) });
        done();
      },
    });
    await once(server.listen(port, "127.0.0.1"), "listening");
    return server.server.address().port;
  }
  const close = () => new Promise((done) => server.close(done));

  beforeEach(async () => {
    [received, refusals] = [[], {}];
    Object.assign(process.env, {
      SMTP_URL: `smtp://127.0.0.1:${await listen()}`,
      MAIL_FROM: "Permits <permits@example.org>",
    });
  });

  afterEach(async () => {
    delete process.env.SMTP_URL;
    delete process.env.MAIL_FROM;
    await close();
  });

  it("outlasts a server that is down, and keeps answers as text in headers and bodies", async () => {
    await close();
    const client = await appWith({ "wizards/permit.yaml": THANKS });
    const done = await client.walk("/permit", { name: TRICKY, email: "ada@example.org", pin: "9999" });
    assert.deepEqual(await client.mail(), []);
    assert.match((await rowsOf(client, "awning_jobs"))[0].error, /ECONNREFUSED/);

    await listen(Number(new URL(process.env.SMTP_URL).port));
    await client.runJobs({ early: true });
    const [{ recipients, from, subject, html, text }, ...others] = received;
    assert.deepEqual(
      [recipients, from, others],
      [["ada@example.org"], { name: "Permits", address: "permits@example.org" }, []],
    );
    assert.equal(subject, `For ${TRICKY.replace("\n", " ")}`);
    assert.equal(text.trim(), `Dear ${TRICKY}: ${done.find(".wizard-reference").text}••••••••`);
    assert.match(html, /<strong>&lt;b&gt;Zoë&lt;\/b&gt; \[x\]\(https:\/\/example.org\) {{ pin }}<br>Bcc/);
  });

  it("finishes without a mail when the answer is empty or is several addresses", async () => {
    const client = await appWith({ "wizards/permit.yaml": THANKS });
    for (const email of ["", "a@example.org, b@example.org"])
      assert.ok((await client.walk("/permit", { email })).find(".wizard-reference"));
    await client.runJobs();
    assert.deepEqual(received, []);
  });

  it("tries again only for the recipient that was put off, and gives up one that is refused for good", async () => {
    refusals = { "busy@example.org": 451, "gone@example.org": 550 };
    const client = await appWith({});
    await client.app.services.mail.send({ to: ["a@example.org", ...Object.keys(refusals)], subject: "S", text: "T" });
    await client.runJobs();
    refusals = {};
    await client.runJobs({ early: true });
    assert.deepEqual(
      received.map(({ recipients }) => recipients),
      [["a@example.org"], ["busy@example.org"]],
    );
    const [{ due_at, error }] = await rowsOf(client, "awning_jobs");
    assert.equal(due_at, null);
    assert.match(error, /550/);
  });

  it("stops start-up for a missing sender, but only where mail is sent", async () => {
    delete process.env.MAIL_FROM;
    await assert.rejects(appWith({ "wizards/permit.yaml": THANKS }), /MAIL_FROM is not\./);
    assert.deepEqual((await appWith({})).logged, []);
  });
});
