interface Person {
  id?: string | undefined;
  name: string;
  username?: string;
}

const fold = (name: string) => name.normalize("NFKC").trim().toLowerCase();

/**
 * Returns a function that gives each of `people` a name of their own. Those who share one get their username after
 * it, or else a number. People without an id, as behind a bridge, are known only by their name.
 */
export function tellApart(people: Iterable<Person>): (person: Person) => string {
  const keyOf = ({ id = "", name }: Person) => `${id} ${name}`;
  const byKey = new Map<string, Person>();
  for (const person of people) byKey.set(keyOf(person), person);

  const byName = new Map<string, Person[]>();
  for (const person of byKey.values()) {
    const namesakes = byName.get(fold(person.name)) ?? [];
    if (!person.id || namesakes.every(({ id }) => id !== person.id)) namesakes.push(person);
    byName.set(fold(person.name), namesakes);
  }

  const names = new Map<string, string>();
  for (const namesakes of byName.values()) {
    if (namesakes.length === 1) continue;
    let number = 0;
    for (const person of namesakes) {
      let name = `${person.name} (${person.username ?? ++number})`;
      while (byName.has(fold(name))) name = `${person.name} (${++number})`;
      names.set(keyOf(person), name);
    }
  }
  return (person) => (names.size > 0 && names.get(keyOf(person))) || person.name;
}
