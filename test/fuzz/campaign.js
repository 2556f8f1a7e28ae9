import { Supervisor } from './supervisor.js';

/** Each target's share of the cases, in hundredths. Those that write files take the longest. */
export const SHARES = {
  ...{ gadget: 10, phantom: 13, tipsy: 6, text: 7, hdf5: 1.5, 'hdf5-bytes': 1, parameters: 2 },
  ...{ fits: 6, smac: 3, tables: 3, meshes: 13, ids: 5, 'stellar-table': 3, 'xray-table': 0.5, 'effective-area': 0.5 },
  ...{ subfind: 0.5, soap: 0.5, 'binary-halos': 3, 'text-halos': 4, 'fits-halos': 1, index: 0.5, protocol: 1.5 },
  ...{ 'effective-area': 1, 'opacity-table': 1, 'cooling-table': 1, logs: 2, revealer: 0.5, tex: 2 },
  ...{ units: 7, expressions: 13, toml: 2, records: 1.5, parts: 1, words: 1.5 },
};

/** Runs about `cases` cases, with seeds from `first` on in each target. Gives a tally for each. */
export async function campaign({ cases, first = 0, targets = Object.keys(SHARES), keep, onCase, onTally }) {
  const supervisor = new Supervisor(new URL('targets/index.js', import.meta.url).href, { keep });
  const total = targets.reduce((sum, name) => sum + SHARES[name], 0);
  const tallies = {};
  try {
    for (const name of targets) {
      const tally = (tallies[name] = {
        cases: Math.ceil((cases * SHARES[name]) / total),
        results: 0,
        errors: 0,
        faults: 0,
        milliseconds: 0,
      });
      for (let seed = first; seed < first + tally.cases; seed++) {
        const outcome = await supervisor.run(name, seed);
        tally[outcome.fault ? 'faults' : `${outcome.end}s`]++;
        tally.milliseconds += Math.round(outcome.milliseconds ?? 0);
        onCase(outcome, `npm run fuzz -- --target ${name} --seed ${seed} --cases 1`);
      }
      onTally?.(name, tally);
    }
  } finally {
    await supervisor.close();
  }
  return tallies;
}
