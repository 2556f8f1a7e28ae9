import t from 'tap';
import { campaign, SHARES } from './campaign.js';
import { Supervisor } from './supervisor.js';

const BAD = new URL('bad-targets.js', import.meta.url).href;

async function outcomeOf(name, caps, seeds = 1) {
  const supervisor = new Supervisor(BAD, { caps });
  const outcomes = [];
  for (const each of [name].flat())
    for (let seed = 0; seed < seeds; seed++) outcomes.push(await supervisor.run(each, seed));
  await supervisor.close();
  return outcomes.map(({ fault, end }) => fault ?? end);
}

t.test('the fuzzer tells each kind of fault from a result and a refusal, and goes on after a crash', async (t) => {
  const expected = {
    ...{ strict: /^error$/, untyped: /^untyped error: RangeError/, relabelled: /^wrapped fault/ },
    ...{ garbled: /^wrapped fault/, claiming: /^memory/, filling: /^memory/, crashing: /^crash \(SIGKILL/ },
    ...{ stray: /^crash.*Nobody awaits/s, tolerant: /^result$/ },
  };
  t.match(await outcomeOf(Object.keys(expected), { megabytes: 32 }), Object.values(expected));
  t.same(await outcomeOf('spinning', { seconds: 0.2 }), ['hang']);
  t.same(await outcomeOf('sleeping', { idleSeconds: 1 }), ['hang, while idle']);
  t.match((await outcomeOf('silent', {}, 8)).join(), /Silently wrong: size is \d, and was 8/);
});

t.test('mutated input gives a result or a typed error', async (t) => {
  const faults = [];
  const tallies = await campaign({
    cases: 600,
    onCase: ({ fault }, command) => fault && faults.push(`${command}: ${fault}`),
  });
  t.same(faults, []);
  t.same(Object.keys(tallies), Object.keys(SHARES));
  for (const name of ['gadget', 'phantom', 'tipsy', 'text', 'fits', 'meshes', 'units', 'expressions']) {
    t.ok(tallies[name].results > 0 && tallies[name].errors > 0, `the mutations of ${name} are both read and refused`);
  }
});
