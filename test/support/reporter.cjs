// Mocha's spec reporter, closed by one line that a script can read.
const { readFileSync } = require("node:fs");
const { Spec } = require("mocha").reporters;

/** Reference data is not ours to install, unlike a program, whose absence a suite gives as "(skipped: no …)". */
const lacksReferenceData = (test) =>
  !test.fullTitle().includes("(skipped: no ") && readFileSync(test.file, "utf8").includes("/reference-data.js");

module.exports = class Reporter extends Spec {
  #refused = 0;

  constructor(runner, options) {
    super(runner, options);
    // In CI a skipped suite means that something which should be installed is not.
    runner.on("pending", (test) => {
      if (process.env.AWNING_TEST_ALL && !lacksReferenceData(test)) this.#refused++;
    });
  }

  done(failures, exit) {
    const { passes, pending } = this.stats;
    const refused = this.#refused;
    if (refused) console.log(`${refused} skipped tests count as failed, because AWNING_TEST_ALL is set.`);
    const skipped = pending - refused;
    console.log(`${passes} passed, ${failures + refused} failed${skipped ? `, ${skipped} skipped` : ""}`);
    exit(failures + refused);
  }
};
