/** Edits from one word to another, a swap of neighbours counting as one. */
function editDistance(a: string, b: string): number {
  const table = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const replaced = table[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped =
        i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? table[i - 2][j - 2] + 1 : i + j;
      table[i][j] = Math.min(replaced, swapped, table[i - 1][j] + 1, table[i][j - 1] + 1);
    }
  }
  return table[a.length][b.length];
}

/** ` Did you mean "density"?` for the choice nearest to a mistyped word, or '' if none is near. */
export function didYouMean(word: string, choices: Iterable<string>): string {
  const typed = word.slice(0, 64).toLowerCase();
  let [best, least] = ['', Math.max(1, Math.floor(typed.length / 3)) + 0.5];
  for (const choice of choices) {
    const known = choice.toLowerCase();
    const begins = typed.length >= 3 && known.startsWith(typed);
    const distance = Math.min(editDistance(typed, known), begins ? 1 + known.length / 1000 : Infinity);
    if (distance < least) [best, least] = [choice, distance];
  }
  return best && ` Did you mean "${best}"?`;
}
