// Mocha's spec reporter, closed by one line that a script can read.
const { Spec } = require("mocha").reporters;

module.exports = class Reporter extends Spec {
  done(failures, exit) {
    const { passes, pending } = this.stats;
    // In CI a skipped suite means that something which should be installed is not.
    const refused = process.env.AWNING_TEST_ALL ? pending : 0;
    if (refused) console.log(`${refused} skipped tests count as failed, because AWNING_TEST_ALL is set.`);
    const skipped = pending - refused;
    console.log(`${passes} passed, ${failures + refused} failed${skipped ? `, ${skipped} skipped` : ""}`);
    exit(failures + refused);
  }
};
