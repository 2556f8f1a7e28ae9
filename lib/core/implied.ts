// What an assumption or a model's record comes to as options, which --save-recipe writes among its defaults.
// Records are stored formats, and hold these values only in words. So the values ride beside them, for as long as
// the record itself is passed on; one that is read from a file implies nothing.

type Options = Readonly<Record<string, unknown>>;

const implied = new WeakMap<object, Options>();

/** `record`, which these options would have given too. */
export function implying<const Item extends object>(record: Item, options: Options): Item {
  implied.set(record, options);
  return record;
}

export function impliedBy(record: object | undefined): Options {
  return (record && implied.get(record)) ?? {};
}
