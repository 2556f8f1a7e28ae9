// Real catalogues, against the values that NumPy, h5py and pynbody read from them.
import { readFileSync } from 'node:fs';
import t from 'tap';
import { findHalos, openHalos, openSnapshot } from '../../dist/lib/index.js';
import { needs, shared } from '../support/environment.js';
import { close } from '../support/numbers.js';
import { stored } from '../support/snapshots/hdf5.js';

const DATA = needs({ shared: true });
const at = (...parts) => shared('data/halos', ...parts);
const expectedOf = (folder) => JSON.parse(readFileSync(at('manifest.json'), 'utf8')).folders[folder].expected;
const SEVEN_DIGITS = { relative: 1e-6 };
/** The manifest takes GADGET's unit of mass as 1e10 Msun, and sphmap as the 1.989e43 g that the run states. */
const GADGET_MASS = 1.989e43 / 1.98840987e43;
const arepo = () => openSnapshot(at('arepo-L8n32/snapdir_003'));

t.test("AREPO's groups and subhaloes agree with the manifest", DATA, async (t) => {
  const expected = expectedOf('arepo-L8n32');
  const snapshot = await arepo();
  const halos = (await openHalos(findHalos(snapshot.files))).checkAgainst(snapshot.type('gas'));
  t.match(halos, { format: 'subfind-hdf5', count: expected.haloes, subhaloCount: expected.subhaloes });
  close(t, halos.box, expected.box_proper_kpc, SEVEN_DIGITS);
  const numbers = halos.choose({ top: 10 }).map(({ number }) => number);
  t.same(numbers, expected.first_ten_by_M200c);
  for (const row of expected.most_massive) {
    const { center, radii, masses } = halos.halo(row.index);
    const wanted = [...row.position_proper_kpc, row.R200c_proper_kpc, row.M200c_Msun * GADGET_MASS];
    close(t, [...center, radii.R200c, masses.M200c], wanted, SEVEN_DIGITS);
  }
  const satellite = expected.most_massive_satellite;
  const { center, radii, masses } = halos.subhalo(satellite.index);
  close(t, center, satellite.position_proper_kpc, SEVEN_DIGITS);
  close(t, radii.Rhalf, satellite.half_mass_radius_proper_kpc, SEVEN_DIGITS);
  close(t, masses.Mbound, satellite.bound_mass_Msun * GADGET_MASS, SEVEN_DIGITS);
  const empty = halos.choose({ haloSelect: 'M200c == 0' }).map(({ number }) => number);
  t.same(empty, expected.groups_with_zero_M200c);
});

t.test('the members of every group and subhalo have its mass and velocity', DATA, async (t) => {
  const snapshot = await arepo();
  const halos = (await openHalos(at('arepo-L8n32/groups_003'))).checkAgainst(snapshot.type('gas'));
  const types = [];
  for (const source of snapshot.types.map((type) => snapshot.type(type))) {
    types.push({ source, mass: await stored(source, 'mass'), velocity: await stored(source, 'velocity') });
  }
  const found = { masses: [], velocities: [] };
  const all = [...halos.choose(), ...halos.choose({ subhalos: true })];
  for (const halo of all) {
    let total = 0;
    let momentum = 0;
    for (const { source, mass, velocity } of types) {
      const { first, end } = await halos.membersOf(halo, source);
      for (let i = first; i < end; i++) {
        total += mass[i];
        momentum += mass[i] * velocity[3 * i];
      }
    }
    found.masses.push((total * 1e10 * GADGET_MASS) / 0.6774);
    found.velocities.push((momentum / total) * Math.sqrt(0.5));
  }
  const masses = all.map(({ masses }) => masses.Mfof ?? masses.Mbound);
  close(t, found.masses, masses, SEVEN_DIGITS);
  const velocities = all.map(({ velocity }) => velocity[0]);
  close(t, found.velocities, velocities, { absolute: 0.01 });
});

t.test("Rockstar's text and binary files agree with the manifest", DATA, async (t) => {
  for (const folder of ['rockstar-arepo-L8n32', 'rockstar-tangos']) {
    for (const [name, expected] of Object.entries(expectedOf(folder))) {
      const warnings = [];
      const halos = await openHalos(at(folder, name), { onWarning: (message) => warnings.push(message) });
      t.equal(halos.count, expected.haloes, name);
      t.equal(warnings.length, Number(/^halos_1/.test(name)), 'only a part of a catalogue is warned of');
      close(t, [1 / (1 + halos.redshift), halos.hubble], [expected.a, expected.h], SEVEN_DIGITS);
      for (const row of expected.most_massive) {
        const { center, radii, masses } = halos.halo(row.id);
        const wanted = [...row.position_proper_kpc, row.Rvir_proper_kpc, row.Mvir_Msun, row.M200c_Msun];
        close(t, [...center, radii.Rvir, masses.Mvir, masses.M200c], wanted, SEVEN_DIGITS);
        if (row.bound_Mvir_mgrav_Msun) close(t, masses.Mbound, row.bound_Mvir_mgrav_Msun, SEVEN_DIGITS);
      }
    }
  }
});

t.test("Rockstar's IDs name particles of the snapshot around the halo", DATA, async (t) => {
  const snapshot = await arepo();
  const halos = (await openHalos(at('rockstar-arepo-L8n32'))).checkAgainst(snapshot.type('dm'));
  const halo = halos.halo(60);
  const ids = new Set(Array.from((await halos.membersOf(halo, snapshot.type('dm'))).ids, Number));
  const distances = [];
  for (const source of snapshot.types.map((type) => snapshot.type(type))) {
    const position = await stored(source, 'position');
    (await stored(source, 'id')).forEach((id, i) => {
      const offsets = halo.center.map((center, axis) => (position[3 * i + axis] * 0.5) / 0.6774 - center);
      if (ids.has(Number(id))) distances.push(Math.hypot(...offsets));
    });
  }
  const { values } = halos.table({ columns: 'num_p', haloSelect: 'number == 60' }).columns[0];
  t.equal(distances.length, values[0]);
  t.ok(Math.max(...distances) < 3 * halo.radii.Rvir);
});

t.test("AHF's haloes come to lie in the frame of their Tipsy snapshot", DATA, async (t) => {
  const expected = expectedOf('ahf-tangos');
  const snapshot = await openSnapshot(at('ahf-tangos/tiny.000640'));
  const halos = await openHalos(findHalos(snapshot.files));
  t.equal(halos.count, expected.haloes);
  for (const row of expected.most_massive) {
    const { center, radii, masses } = halos.halo(row.id);
    // The manifest's h follows from AHF's box, and sphmap's from the units of the run. They differ by 3.3e-5.
    close(t, center, row.position_proper_kpc_in_snapshot_frame, { absolute: 0.4 });
    close(t, [radii.Rvir, masses.Mvir], [row.Rvir_proper_kpc, row.Mvir_Msun], { relative: 4e-5 });
  }
});

t.test('a catalogue of subhaloes without a header takes all from its snapshot', DATA, async (t) => {
  const expected = expectedOf('camels-tng');
  const snapshot = await openSnapshot(at('camels-tng/camels_snap.hdf5'));
  const stars = snapshot.type('stars');
  const halos = (await openHalos(at('camels-tng/camels_subhalo.hdf5'))).checkAgainst(stars);
  t.equal(halos.choose().length, expected.subhaloes);
  for (const row of expected.most_massive) {
    close(t, halos.subhalo(row.index).center, row.position_proper_kpc, SEVEN_DIGITS);
    const { first, end } = await halos.membersOf(halos.subhalo(row.index), stars);
    t.equal(end - first, row.star_particles);
  }
});
