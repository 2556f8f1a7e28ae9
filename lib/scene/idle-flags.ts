// The warning for a model's flag that no field uses. A job of several scenes gives it only if none of them does.
const ENDING = " has no effect: none of this job's fields uses it.";

export const idleFlagWarning = (flag: string): string => flag + ENDING;

export const isIdleFlagWarning = (message: string): boolean => message.endsWith(ENDING);

/** The warnings for the flags that are idle in every one of these drafts of scenes. */
export function idleFlagWarnings(drafts: readonly { idleFlags(): string[] }[]): string[] {
  const [first = [], ...others] = drafts.map((draft) => draft.idleFlags());
  return first.filter((flag) => others.every((flags) => flags.includes(flag))).map(idleFlagWarning);
}
