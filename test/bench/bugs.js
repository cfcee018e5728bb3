// The data that every contender serves.
export const PAGE_SIZE = 50;

export const BUGS = Array.from({ length: 200 }, (_, index) => ({
  id: index + 1,
  title: index % 5 === 0 ? `Saving <draft> ${index} & closing fails` : `The list forgets its order on page ${index}`,
  status: ["open", "fixed", "closed"][index % 3],
  priority: index % 4,
  owner: `Owner ${index % 7}`,
  opened: `2026-03-${String((index % 28) + 1).padStart(2, "0")}`,
}));

const rows = BUGS.map((bug) => `(${Object.values(bug).map((value) => `'${value}'`)})`);

export const BUGS_SQL = `
  create table bugs (id integer primary key, title text, status text, priority integer, owner text, opened text);
  insert into bugs values ${rows};`;
