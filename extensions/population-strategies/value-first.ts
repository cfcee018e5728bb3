import { populationStrategy } from "awning";

/** An input shows the form's value, as a handler left it. A field in error still shows what the person typed. */
export default populationStrategy({
  name: "value-first",
  choose(sources) {
    if (sources.hasErrors) return sources.typed ?? sources.value() ?? sources.fallback();
    return sources.value() ?? sources.typed ?? sources.fallback();
  },
});
