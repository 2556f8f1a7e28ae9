// Four kinds of panel in one figure. It reads disc.hdf5, which gallery.js makes.
import { columnOf, mapFigure, openSnapshot, Particles, phase, phasePanel, profile, project, writeFigure } from 'sphmap';

const snapshot = await openSnapshot('disc.hdf5');
const [gas, dust] = [snapshot.type('gas'), snapshot.type('dust')];
const center = [0, 0, 0];

const map = await project(gas, { center, euler: [50, 0, 0], width: '320 au, 240 au', pixels: 400 });
const { panels } = await mapFigure(map, { source: gas, sinks: true, text: '0.04,0.92,i = 50°' });

const cells = await phase(gas, {
  center,
  x: 'R',
  y: 'phi',
  xlim: [10, 150],
  ylim: [-Math.PI, Math.PI],
  xscale: 'linear',
  bins: [56, 90],
});
const polar = { ...phasePanel(cells), kind: 'polar', colormap: 'magma', scale: 'linear' };

async function curve(source, bins, style) {
  const table = await profile(source, { center, quantity: 'surface_density', radius: '10 au, 130 au', bins });
  return { x: columnOf(table, 'r'), y: columnOf(table, 'surface_density'), ...style };
}
const measured = await curve(dust, 24, { label: 'dust ± 30%', style: 'points' });
const lines = {
  kind: 'lines',
  x: { label: 'R', unit: 'au' },
  y: { label: 'Σ', unit: 'g/cm^2', scale: 'log', limits: [2e-3, 100] },
  series: [await curve(gas, 120, { label: 'gas' }), { ...measured, yError: measured.y.map((value) => 0.3 * value) }],
  markers: [{ x: 60, label: 'planet' }],
};

const sample = (await Particles.load(gas)).filter((_, i) => i % 37 === 0);
const color = { values: sample.column('velocity').filter((_, i) => i % 3 === 0), label: 'v_x', unit: 'km/s' };
const solid = { kind: '3d', points: { positions: sample.column('position'), unit: 'au', color }, limits: [-6, 6] };

const figure = { panels: [...panels, polar, lines, { ...solid, colormap: 'rdbu_r' }] };
await writeFigure('panels.png', figure, { size: 'page', dpi: 170 });
