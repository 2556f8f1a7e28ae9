import { join } from 'node:path';
import t from 'tap';
import { mapFigure, Particles, project, sky, writeMap } from '../../dist/lib/index.js';
import { needs, python, scratch } from '../support/environment.js';
import { bytesOf, centroidOf, lone } from '../support/grids.js';
import { close } from '../support/numbers.js';

const DEGREE = Math.PI / 180;
const center = [0, 0, 0];

/** A ring of 100 au that turns at 3 km/s from the direction `first` towards `second`. */
function ring(first, second) {
  const at = (size, phase) =>
    Float64Array.from({ length: 3 * 360 }, (_, i) => {
      const angle = (Math.floor(i / 3) + phase) * DEGREE;
      return size * (first[i % 3] * Math.cos(angle) + second[i % 3] * Math.sin(angle));
    });
  const units = { position: 'au', mass: 'Msun', velocity: 'km/s' };
  return Particles.from({ position: at(100, 0), velocity: at(3, 90), mass: 1e-6, support: 10 }, { units });
}

/** For each pair of maps: the position angles towards which v_los and the distance grow, and the axis ratio. */
const ASTROPY = `
import json, sys
import numpy as np
from astropy.io import fits
from astropy.wcs import WCS
from astropy.coordinates import SkyCoord
def measure(path):
    hdus = [hdu for hdu in fits.open(path) if hdu.data is not None and hdu.is_image]
    column, velocity, nearness = [hdu.data for hdu in hdus]
    y, x = np.nonzero(np.isfinite(velocity) & (column > 0))
    places, middle = WCS(hdus[0].header).celestial.pixel_to_world(x, y), SkyCoord(250, -40, unit='deg')
    angle, far = middle.position_angle(places).rad, middle.separation(places).arcsec
    offsets, root = np.array([far * np.cos(angle), far * np.sin(angle)]).T, np.sqrt(column[y, x])
    def slope(values):
        return np.linalg.lstsq(offsets * root[:, None], values[y, x] * root, rcond=None)[0]
    def towards(values):
        north, east = slope(values)
        return np.degrees(np.arctan2(east, north)) % 360
    return [towards(velocity), towards(nearness), np.hypot(*slope(velocity))]
print(json.dumps([measure(path) for path in sys.argv[1:]]))
`;

t.test(
  'astropy finds the receding and the near side where the angles put them',
  needs({ python: ['astropy'] }),
  async (t) => {
    const flat = ring([1, 0, 0], [0, 1, 0]);
    const tilted = ring([0, 0.6, 0.8], [1, 0, 0]);
    const cases = [
      [flat, { inclination: 45 }, 270, 180],
      [flat, { inclination: 30, positionAngle: 133 }, 133, 43],
      [flat, { inclination: '150deg', positionAngle: 20 }, 20, 110],
      [tilted, { faceOn: true, inclination: 50, positionAngle: -50 }, 310, 220],
    ];
    const folder = scratch(t);
    const paths = cases.map((_, i) => join(folder, `${i}.fits`));
    for (const [i, [source, view]] of cases.entries()) {
      const options = { ...view, center, width: 260, pixels: 96, distance: '100pc', skyPosition: [250, -40] };
      const [x, y, z] = (await project(source, options)).provenance.view.normal;
      const quantity = ['density', 'v_los', `(${x})*x + (${y})*y + (${z})*z`];
      await writeMap(paths[i], await project(source, { ...options, quantity }));
    }
    for (const [i, [receding, near, slope]] of python(ASTROPY, ...paths).entries()) {
      const [, { inclination }, ...expected] = cases[i];
      close(t, [receding, near], expected, { absolute: 0.2 });
      // The ring's radius is 1 arcsec.
      close(t, slope, 3 * Math.sin(parseFloat(inclination) * DEGREE), { relative: 0.01 }, 'v sin i');
    }
  },
);

t.test('the angles continue the views along the axes', async (t) => {
  const particle = lone([1, 2, 3], 0.5);
  const draw = (view) => project(particle, { center, width: 10, pixels: 100, ...view });
  t.same(bytesOf(await draw({ inclination: 0 })), bytesOf(await draw({})));
  t.same(bytesOf(await draw({ inclination: 90 })), bytesOf(await draw({ axis: 'y' })));
  close(t, centroidOf(await draw({ positionAngle: 0 })), [-2, 1], { absolute: 1e-3 }, '+x points north');
});

t.test("an overlay keeps the disc's own pole", async (t) => {
  const source = ring([0, 0.6, 0.8], [1, 0, 0]);
  const mapOptions = { center, width: 260, pixels: 32, faceOn: true, inclination: 60, positionAngle: 10 };
  const figure = await mapFigure(await project(source, mapOptions), {
    source,
    mapOptions,
    contours: 'v_phi',
    levels: [1],
  });
  const speeds = figure.panels[0].overlays[0].map.values.filter(Number.isFinite);
  close(t, [Math.min(...speeds), Math.max(...speeds)], [3, 3], { relative: 1e-6 });
});

t.test('angles that contradict the view are refused', async (t) => {
  const particle = lone([1, 2, 3], 0.5);
  await t.rejects(project(particle, { inclination: -30 }), /`inclination` must be from 0 to 180/);
  await t.rejects(project(particle, { inclination: '3kpc' }), /`inclination` needs an angle/);
  await t.rejects(project(particle, { inclination: 0, axis: 'x' }), /`axis` and `inclination` each set the line/);
  await t.rejects(
    project(particle, { positionAngle: 0, up: [0, 1, 0] }),
    /`up` and `positionAngle` each set what points up/,
  );
  await t.rejects(sky(particle, { inclination: 30 }), /A sky is seen from within/);
});
