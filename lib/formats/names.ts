export { identifier, uniqueNames } from '../names.js';

/** Printable ASCII only: other characters become the escapes of JSON, such as \u03c1. */
export function ascii(text: string): string {
  return text.replace(/[^ -~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
