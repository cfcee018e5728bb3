// What the tours type into fixtures/every-field and the permit example.
export const fileOf = (name, type = "text/plain") => ({ name, type, content: `The content of ${name}` });

export const goodTypes = (language) => ({
  string: 'Zoë <b> & "co"',
  text: "\nTwo\n  lines",
  password: "a long secret",
  character: "é",
  email: "ida@example.org",
  creditCard: "4111 1111 1111 1111",
  masked: "0042",
  ticked: true,
  yesOrNo: "false",
  byte: "-12",
  short: "300",
  integer: language === "de" ? "1.234" : "1,234",
  number: language === "de" ? "1.234,5" : "1,234.5",
  percentage: "15%",
  long: "9007199254740993",
  bigInteger: "123456789012345678901234567890",
  decimal: language === "de" ? "0,10" : "0.10",
  date: "2026-03-01",
  later: "2026-12-31",
  datetime: "2026-07-01T09:30",
  oneOf: "small",
  perhaps: "large",
  colour: "#00FF7f",
  file: fileOf("notes ü.txt"),
  files: [fileOf("a.txt"), fileOf("b.txt")],
  several: ["small", "large"],
  words: "=one, two three",
  "numbers[0]": "5",
  owner: { name: "Ada", age: "36" },
  lines: [{ item: "Tea", price: "2" }],
  scores: { maths: "9" },
});

export const badTypes = {
  text: "ab",
  password: "short",
  character: "ab",
  email: "ida",
  creditCard: "4111 1111 1111 1112",
  masked: "<42>",
  ticked: true,
  byte: "128",
  short: "-1",
  integer: "5001",
  number: "many",
  percentage: "half",
  long: "9223372036854775808",
  bigInteger: "x",
  decimal: "0",
  date: "2026-03-01",
  later: "2026-02-01",
  datetime: "soon",
  colour: "red",
  file: fileOf("page.html", "text/html"),
  files: [fileOf("kept.txt")],
  several: ["large"],
  "numbers[0]": "five",
  owner: { age: "old" },
  lines: [{ price: "free" }],
  scores: { maths: "A" },
};

export const goodInputs = {
  textarea: "One\ntwo",
  password: "seen once",
  file: fileOf("as.txt"),
  checkbox: true,
  checkboxes: ["large"],
  radios: "small",
  select: "large",
  text: "2026-03-01",
  email: "ida@example.org",
  tel: "+44 1632 960123",
  url: "https://example.org/?a=1&b=2",
  search: "moths",
  number: "1234.5",
  range: "3",
  date: "2026-03-02",
  datetimeLocal: "2026-01-02T03:04",
  time: "09:30",
  color: "#102030",
};

export const badInputs = {
  textarea: "Far too long a text",
  text: "31/2/2026",
  number: "5000.5",
  range: "11",
  date: "x",
};

const guests = [{ guest: "Grace", born: "1906-12-09", photo: fileOf("grace.txt") }, { guest: "Edsger" }];

export const survey = (language) => ({
  ...goodTypes(language),
  ...Object.fromEntries(Object.entries(goodInputs).map(([name, value]) => [`as_${name}`, value])),
  guests,
});

export const permit = {
  name: "Ada <Lovelace>",
  kind: "company",
  companyNumber: "01234567",
  day: "2027-06-05",
  guests: "60",
  music: true,
  musicEnds: "eight",
  map: fileOf("map.txt"),
  stewards: [{ stewardName: "Grace" }, { stewardName: "=Edsger" }],
};
