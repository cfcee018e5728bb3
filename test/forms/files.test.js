import assert from "node:assert/strict";
import { RefusedFile } from "#platform/forms/input.js";
import { bind, field, Upload } from "./binder.js";

describe("file fields", () => {
  const photo = new Upload("Me.PNG", "image/png", 1024);

  it("take a file of zero bytes as a file, and an empty input as none", async () => {
    const empty = new Upload("empty.txt", "text/plain", 0);
    const { values, faults } = await bind({ a: field.file({ required: true }), b: field.file() }, { a: empty, b: "" });
    assert.deepEqual([values, faults], [{ a: empty, b: null }, []]);
    assert.deepEqual((await bind({ a: field.file({ required: true }) }, { a: "" })).faults, ["a valueNotPresent"]);
  });

  it("keep the files that they started with when the input is empty", async () => {
    const fields = { a: field.file({ required: true }), b: field.list(field.file(), { required: true }) };
    const start = { a: photo, b: [photo] };
    const { values, faults } = await bind(fields, { a: "", b: "" }, { start });
    assert.deepEqual([values, faults], [start, []]);
  });

  it("check the size, even in an event that is not validated", async () => {
    assert.deepEqual((await bind({ a: field.file({ maxSize: "1kb" }) }, { a: photo })).faults, []);
    const { errors, files } = await bind({ a: field.file({ maxSize: 1023 }) }, { a: photo }, { validate: false });
    assert.deepEqual([errors[0].value, errors[0].message.params], ["Me.PNG", [{ format: "bytes", value: 1023 }]]);
    assert.equal(files.size, 0);
  });

  it("check the type as HTML's accept does", async () => {
    const faultsFor = async (accept) => (await bind({ a: field.file({ accept }) }, { a: photo })).faults;
    for (const accept of ["image/*", ".png", "text/csv, IMAGE/PNG", [".csv", "image/png"], "*/*"]) {
      assert.deepEqual(await faultsFor(accept), []);
    }
    for (const accept of ["text/*", ".ng", "image/pn"]) assert.deepEqual(await faultsFor(accept), ["a wrongType"]);
  });

  it("give the limit of an upload that was cut off", async () => {
    const { errors, faults } = await bind(
      { a: field.file({ required: true }) },
      { a: new RefusedFile("big.iso", 500) },
    );
    assert.deepEqual([faults, errors[0].message.params], [["a postBodyTooBig"], [{ format: "bytes", value: 500 }]]);
  });

  it("offer the good files of a list to be kept when another is refused", async () => {
    const fields = { a: field.list(field.file({ accept: "image/*" })) };
    assert.deepEqual((await bind(fields, { a: [photo, photo] })).values.a, [photo, photo]);
    const { values, files, faults } = await bind(fields, { a: [new Upload("a.txt"), photo] });
    assert.deepEqual([values.a, files.get("a"), faults], [[], [photo], ["a wrongType"]]);
  });

  it("refuse a text, as a text field refuses a file", async () => {
    const fields = { a: field.file(), b: field.string(), c: field.list(field.file()), d: field.list(field.string()) };
    const { faults } = await bind(fields, { a: "me.png", b: photo, c: "me.png", d: new RefusedFile("big.iso", 1) });
    assert.deepEqual(faults, ["a notAFile", "b notText", "c notAFile", "d notText"]);
  });
});
