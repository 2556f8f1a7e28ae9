/** The text of a Phantom .ev file. */
export function evFile(names, rows) {
  const labels = names.map((name, i) => ` [${String(i + 1).padStart(2, '0')} ${name.padStart(11)}]  `);
  const lines = rows.map((row) => row.map((value) => value.toExponential(10).padStart(18)).join(' '));
  return `#${labels.join('')}\n${lines.join('\n')}\n`;
}
