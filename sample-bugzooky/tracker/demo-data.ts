import type { Services } from "awning";
import { hashPassword } from "./passwords.js";
import type { Component, Person, Priority, Status } from "./types.js";

const DEMO_PEOPLE = [
  ["scooby", "Scooby", "Doo"],
  ["shaggy", "Shaggy", "Rogers"],
  ["scrappy", "Scrappy", "Doo"],
  ["daphne", "Daphne", "Blake"],
  ["velma", "Velma", "Dinkly"],
  ["fred", "Fred", "Jones"],
] as const;

type DemoBug = [component: number, priority: Priority, status: Status, owner: number, short: string, long: string];

const BUGS: readonly DemoBug[] = [
  [0, "High", "Resolved", 3, "First ever bug in the system.", "The ghost on the start page was a caretaker in a mask."],
  [2, "Blocker", "Assigned", 4, "Another bug!  Oh no!.", "Nobody can read the small print without their glasses."],
  [
    0,
    "High",
    "New",
    1,
    "Zoinks, that makes three of them.",
    "The sandwich counter drops to zero whenever I look away.",
  ],
  [
    3,
    "Critical",
    "New",
    0,
    "A fourth bug was hiding in the van.",
    "The snack button asks for a snack before it works.",
  ],
  [2, "Blocker", "New", 5, "All our developers have vanished!", "We split up to look for clues, and no one came back."],
];

// Both databases count from 1, and the demo's ids count from 0.
const idAt = (index: number): number | undefined => (index === 0 ? 0 : undefined);

export async function addDemoData(services: Services): Promise<void> {
  const people: Person[] = [];
  for (const [index, [username, firstName, lastName]] of DEMO_PEOPLE.entries()) {
    const email = `${username}@mystery.machine.tv`;
    const details = { username, firstName, lastName, email, administrator: index === 0 };
    people.push(await services.people.add(details, await hashPassword(username, "scrypt-demo"), idAt(index)));
  }

  const components: Component[] = [];
  for (let index = 0; index < 5; index++) {
    components.push(await services.components.add(`Component ${index}`, idAt(index)));
  }

  for (const [index, [componentAt, priority, status, ownerAt, shortDescription, longDescription]] of BUGS.entries()) {
    const [component, owner] = [components[componentAt] as Component, people[ownerAt] as Person];
    const details = { shortDescription, longDescription, component, owner, priority, status };
    await services.bugs.open(details, owner, { id: idAt(index) });
  }
}
