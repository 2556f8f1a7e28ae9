// npm run fuzz -- [--cases N] [--target NAME]... [--seed FIRST] [--keep FOLDER] [--verbose]
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { campaign, SHARES } from './campaign.js';

const [text, flag] = [{ type: 'string' }, { type: 'boolean' }];
const options = { cases: text, target: { ...text, multiple: true }, seed: text, keep: text, verbose: flag };
const { cases = 10_000, target: targets, seed = 0, keep, verbose } = parseArgs({ options }).values;
if (targets?.some((name) => !Object.hasOwn(SHARES, name)) || !(cases > 0 && seed >= 0)) {
  console.error(`--cases and --seed take whole numbers, and --target one of ${Object.keys(SHARES).join(', ')}.`);
  process.exit(2);
}

function onCase({ fault, message = 'a result', milliseconds }, command) {
  if (fault || verbose)
    console.log(`${command}\t${JSON.stringify(fault ?? message)}${verbose ? `\t${milliseconds} ms` : ''}`);
}

function onTally(name, { cases, results, errors, faults, milliseconds }) {
  const seconds = (milliseconds / 1000).toFixed(1);
  console.log(`${name}: ${cases} cases, ${results} results, ${errors} errors, ${faults} faults; ${seconds} CPU-s`);
}

const tallies = await campaign({
  cases: Number(cases),
  first: Number(seed),
  targets,
  keep: keep && resolve(keep),
  onCase,
  onTally,
});
process.exitCode = Object.values(tallies).some(({ faults }) => faults > 0) ? 1 : 0;
