// The colours that tell series apart.

/** Okabe and Ito's colours, which stay apart for colour-blind readers; without their yellow, which is faint on white. */
export const CYCLE = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];

const RAMP = [[13, 8, 135], [204, 71, 120], [250, 180, 45]]; // prettier-ignore

/** For series in order, such as epochs. More than the cycle has colours run from dark blue over red to yellow. */
export function rampColour(place: number, count: number): string | undefined {
  if (count <= CYCLE.length) return undefined;
  const fraction = place / (count - 1);
  const [from, to] = fraction < 0.5 ? RAMP : RAMP.slice(1);
  const share = fraction < 0.5 ? 2 * fraction : 2 * fraction - 1;
  const channels = from.map((start, i) => Math.round(start + share * (to[i] - start)));
  return `#${Buffer.from(channels).toString('hex')}`;
}
