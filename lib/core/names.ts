// Names of options and flags, and of the arrays of a result.

/** The flag's name for an option, without its dashes. */
export function flagName(option: string): string {
  return option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** The option's name for a flag. */
export function optionName(flag: string): string {
  return flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** Hands out names that differ from each other: "a", "a_2", "a_3". */
export function uniqueNames(): (wanted: string) => string {
  const taken = new Set<string>();
  return (wanted) => {
    let name = wanted;
    for (let n = 2; taken.has(name); n++) name = `${wanted}_${n}`;
    taken.add(name);
    return name;
  };
}

/** A field or expression as a short name of ASCII letters, digits and underscores. */
export function identifier(quantity: string): string {
  const words = quantity.match(/[A-Za-z0-9]+/g) ?? ['map'];
  return words.join('_').slice(0, 48);
}

/** Printable ASCII only: other characters become the escapes of JSON, such as \u03c1. */
export function ascii(text: string): string {
  return text.replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
