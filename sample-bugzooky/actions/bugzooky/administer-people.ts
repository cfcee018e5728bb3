import {
  action,
  type Context,
  type DraftOf,
  field,
  type FormOf,
  forward,
  localizableError,
  localizableMessage,
  redirect,
  scopedError,
  sourcePage,
} from "awning";
import { hashPassword } from "../../tracker/passwords.js";
import { fullName } from "../../tracker/types.js";
import {
  isDeleted,
  keepOthersChanges,
  rowsWithTakenNames,
  showErrors,
  shownField,
  startingRows,
} from "../shared/administration.js";

const fields = {
  people: field.list(
    field.object({
      id: field.integer(),
      shown: shownField,
      username: field.string({ required: true, minLength: 3 }),
      firstName: field.string({ required: true }),
      lastName: field.string({ required: true }),
      email: field.email(),
      password: field.password({ minLength: 6, maxLength: 20, autocomplete: "new-password" }),
      administrator: field.boolean(),
    }),
  ),
  deleteIds: field.list(field.integer()),
};

const MAX_LENGTHS = [
  ["username", 15],
  ["firstName", 25],
  ["lastName", 25],
] as const;

/** Registering allows longer names than this page does, and one of those must not block the saving of other rows. */
async function limitChangedNames({ form, errors, services }: Context<DraftOf<typeof fields>>): Promise<void> {
  const stored = await services.people.accounts();
  form.people.forEach((row, at) => {
    const before = stored.find(({ id }) => id === row.id);
    for (const [name, most] of MAX_LENGTHS) {
      if ((row[name]?.length ?? 0) <= most || row[name] === before?.[name]) continue;
      errors.add(`people[${at}].${name}`, scopedError("validation.maxlength", "valueTooLong", most));
    }
  });
}

type Saving = Context<FormOf<typeof fields>>;
type Row = Saving["form"]["people"][number] & { passwordHash?: string };

/** This is a check because checks run outside the event's transaction, so other writers do not wait for scrypt. */
async function hashPasswords({ form }: Saving): Promise<void> {
  const hashing = form.people.map(async (row: Row) => {
    if (row.password !== null) row.passwordHash = await hashPassword(row.password);
  });
  await Promise.all(hashing);
}

async function findProblems({ form, errors, services }: Saving): Promise<void> {
  const stored = (await services.people.accounts()).map((person) => ({ ...person, name: person.username }));
  const rows = form.people.map((row) => ({ ...row, name: row.username }));
  for (const at of rowsWithTakenNames(rows, stored, form.deleteIds)) {
    errors.add(`people[${at}].username`, localizableError("user.usernameTaken"));
  }

  for (const person of stored.filter((each) => isDeleted(each, form.deleteIds))) {
    const count = await services.bugs.countUsing("ownerId", person.id);
    if (count > 0) errors.addGlobal(localizableError("administer.personInUse", count, fullName(person)));
  }

  const withPassword: (number | null)[] = await services.people.withPassword();
  const afterwards = [
    ...stored.map((person) => rows.findLast(({ id }) => id === person.id) ?? { ...person, password: null }),
    ...rows.filter(({ id }) => id === null),
  ];
  const administrators = afterwards.filter((person) => person.administrator && !isDeleted(person, form.deleteIds));
  if (!administrators.some(({ id, password }) => password !== null || withPassword.includes(id))) {
    errors.addGlobal(localizableError("administer.lastAdministrator"));
  }
}

async function store({ form, services: { people }, session }: Saving): Promise<void> {
  for (const id of form.deleteIds) await people.remove(id);
  for (const row of form.people as Row[]) {
    const hash = row.passwordHash ?? null;
    if (row.id === null) {
      await people.add(row, hash);
      continue;
    }
    await people.update(row.id, row);
    if (hash === null) continue;
    await people.setPasswordHash(row.id, hash);
    await session.endOthers(row.id);
  }
}

export default action({
  view: "administer",
  meta: { access: "administrator" },
  fields,
  async load(context) {
    return { people: startingRows(context, "people", await context.services.people.accounts()) };
  },
  check: { always: true, run: limitChangedNames },
  onErrors: showErrors,
  defaultEvent: "Save",
  events: {
    view: { get: true, bind: false, handle: () => forward("administer") },
    Save: {
      once: true,
      check: hashPasswords,
      async handle(context) {
        const { form, errors, messages, services } = context;
        await services.people.lock();
        keepOthersChanges(form.people, await services.people.accounts());
        await findProblems(context);
        if (errors.size) return showErrors(context) ?? sourcePage();

        await store(context);
        messages.add(localizableMessage("administer.saved"));
        return redirect("administer-people");
      },
    },
  },
});
