import t from 'tap';
import { Cosmology, NeighbourTree, Particles, regions } from '../../dist/lib/index.js';

t.test('an option of the wrong type is refused under its own name', async (t) => {
  const position = [0, 0, 0];
  const particles = Particles.from({ position, mass: 1 });
  const faults = [
    [() => particles.sort('mass', { descending: 'false' }), /^descending must be true or false/],
    [() => particles.translate([1, 0, 0], { inPlace: 1 }), /^inPlace must be true or false/],
    [() => Particles.from({ position }, { units: 'kpc' }), /^units must be an object/],
    [() => regions.ellipse([0, 0], 1, { constantArea: 'no' }), /^constantArea must be true or false/],
    [() => new Cosmology({ hubble: '0.7', omegaMatter: 0.3 }), /^hubble must be a number/],
  ];
  for (const [call, message] of faults) t.throws(call, { name: 'UsageError', message });
  await t.rejects(NeighbourTree.build(Float64Array.from(position), { periodic: 'no' }), /^periodic must be true/);
});
