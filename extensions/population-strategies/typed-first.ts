import { populationStrategy } from "awning";

/** An input shows what the person typed, else the form's value, else the tag's own. */
export default populationStrategy({
  name: "typed-first",
  choose: (sources) => sources.typed ?? sources.value() ?? sources.fallback(),
});
