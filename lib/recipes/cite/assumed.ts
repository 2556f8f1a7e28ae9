// Assumptions are worded for the person at the terminal. A paper wants the facts without the advice.
import type { Evidence } from './evidence.js';

/** These are only advice, or other sentences state them. */
const LEFT_OUT = ['frame', 'center', 'type', 'synchrotron', 'solar', 'sky-position'];

const FLAG = /(^|[\s"(])--[a-z]|^No flag/;

export function withoutFlags(message: string): string {
  return message.replace(/ \(--[a-z-]+\)/g, '');
}

function factsOf(message: string): string {
  const clauses = withoutFlags(message).split(/(?<=[.;]) (?=[A-Za-z"-])/);
  // The first clause is always a fact, even where it names a flag.
  const kept = clauses.filter((clause, i) => i === 0 || !FLAG.test(clause));
  return kept
    .join(' ')
    .replace(/; (?=[A-Z][a-z])/g, '. ')
    .replace(/;$/, '.');
}

export function assumedSentences({ assumptions }: Evidence): string[] {
  return assumptions
    .filter(({ topic, message }) => !LEFT_OUT.includes(topic) && !message.startsWith('Left out:'))
    .map(({ message }) => factsOf(message));
}
