import assert from "node:assert/strict";
import { appWith } from "../support/app.js";

const bytes = (start) => Buffer.concat([Buffer.from(start, "latin1"), Buffer.alloc(600)]);
const HEIC = bytes("\0\0\0\x18ftypheic\0\0\0\0mif1heic");
const JPEG = bytes("\xff\xd8\xff\xe0\0\x10JFIF");
const MP4 = bytes("\0\0\0\x18ftypmp42");
const PROGRAM = bytes("MZ\x90");
const OLD_OFFICE = bytes("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1");
const ZIP = bytes("PK\x03\x04");
const PDF = Buffer.from("%PDF-1.7\n");
const CARS = Buffer.from("BMW,3\nFiat,4\n");
const UNKNOWN = "application/octet-stream";
const DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document";

const CASES = [
  [true, "image/*", "IMG_1.HEIC", UNKNOWN, HEIC],
  [true, "image/heif", "IMG_1.HEIC", UNKNOWN, HEIC],
  [true, "image/jpeg", "photo", UNKNOWN, JPEG],
  [true, "image/jpg", "photo.jpg", "image/jpeg", JPEG],
  [true, "image/*", "logo.svg", UNKNOWN, Buffer.from('<?xml version="1.0"?><svg/>')],
  [true, "audio/*", "memo.m4a", UNKNOWN, MP4],
  [true, "application/pdf", "scan.pdf", "application/force-download", PDF],
  [true, "text/csv", "cars.csv", "application/vnd.ms-excel", CARS],
  [true, "text/csv", "cars.csv", UNKNOWN, Buffer.from("\ufeffa,b\n", "utf16le")],
  [true, "text/markdown", "notes.md", UNKNOWN, Buffer.from("# Notes")],
  [true, "application/zip", "all.zip", "application/x-zip-compressed", ZIP],
  [true, DOCX, "letter.docx", "application/zip", ZIP],
  [true, "application/vnd.ms-excel", "old.xls", UNKNOWN, OLD_OFFICE],
  [false, "image/*", "setup.heic", UNKNOWN, PROGRAM],
  [false, "image/*", "words.png", UNKNOWN, Buffer.from("Not a picture")],
  [false, "image/*", "cars.csv", UNKNOWN, CARS],
  [false, "image/png", "IMG_1.HEIC", UNKNOWN, HEIC],
  [false, "application/pdf", "scan.pdf", UNKNOWN, ZIP],
  [false, "text/csv", "old.csv", "application/vnd.ms-excel", OLD_OFFICE],
  [false, DOCX, "all.zip", UNKNOWN, ZIP],
  [false, ".jpg", "page.html", UNKNOWN, JPEG],
];

describe("accept, given a file that was sent as another type", () => {
  it("judges by the extension and the content, and leaves the file whole", async () => {
    const fields = CASES.map(([, accept], at) => `f${at}: field.file({ accept: "${accept}" })`).join();
    const client = await appWith({
      "actions/send.js": `import { action, field, json } from "awning";
        import { buffer } from "node:stream/consumers";
        export default action({ url: "/send", view: "send", fields: { ${fields} }, events: {
          save: async ({ form }) => json((await buffer(Object.values(form).find(Boolean).stream())).length) } });`,
      "views/send.liquid": `{% form %}${CASES.map((_, at) => `{% file "f${at}" %}`).join("")}{% submit "save" %}{% endform %}`,
    });
    for (const [at, [isAccepted, accept, name, type, content]] of CASES.entries()) {
      const page = await client.submit("/send", "save", { [`f${at}`]: { name, type, content } });
      const outcome = page.errors[0]?.key ?? page.json;
      assert.equal(outcome, isAccepted ? content.length : "validation.file.wrongType", `${name} as ${accept}`);
    }
  });
});
