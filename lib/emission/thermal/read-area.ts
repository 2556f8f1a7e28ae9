// An OGIP ancillary response file: a FITS table of the effective area in bins of energy.
import { statSync } from 'node:fs';
import { InputError } from '../../core/errors.js';
import type { Hdu } from '../../snapshots/fits/hdus.js';
import { sameDimension } from '../../units/dimension.js';
import { knownUnit, parseUnit } from '../../units/parse.js';
import type { EffectiveArea } from './passband.js';

const REMEDY = '--arf takes an OGIP file with the columns ENERG_LO, ENERG_HI and SPECRESP';

/** Bins that were meant to touch may miss each other by this share of their width. */
const TOUCHING = 0.01;

function readColumn(table: Hdu, name: string, unit: string): Float64Array {
  const column = table.numberColumns(true).find((each) => each.name.toUpperCase() === name);
  if (column?.repeat !== 1) return table.fail(`has no column ${name} with one number in each row`, REMEDY);
  const wanted = parseUnit(unit);
  const stated = !column.unit || column.unit.toLowerCase() === unit.toLowerCase() ? wanted : knownUnit(column.unit);
  if (!stated?.isPhysical || !sameDimension(stated.dimension, wanted.dimension)) {
    return table.fail(`gives ${name} in "${column.unit}", and not in ${unit}`, REMEDY);
  }
  const factor = stated.to(wanted);
  return table.readSome([column], 0, table.shape[1])[0].map((value) => value * factor);
}

function areaIn(table: Hdu, name: string): EffectiveArea {
  const lows = readColumn(table, 'ENERG_LO', 'keV');
  const highs = readColumn(table, 'ENERG_HI', 'keV');
  const areas = readColumn(table, 'SPECRESP', 'cm2');
  // A grating's rows may run by wavelength.
  const rows = Array.from(lows.keys()).sort((a, b) => lows[a] - lows[b]);
  const edgesKeV = [lows[rows[0]]];
  const areaCm2: number[] = [];
  for (const row of rows) {
    const gap = (lows[row] - edgesKeV[areaCm2.length]) / (highs[row] - lows[row]);
    const isValid = lows[row] >= 0 && highs[row] > lows[row] && areas[row] >= 0 && highs[row] + areas[row] < Infinity;
    if (!isValid || gap < -TOUCHING) {
      const found = `${areas[row]} cm² from ${lows[row]} to ${highs[row]} keV in row ${row + 1}`;
      table.fail(`has ${found}`, 'Areas must be 0 or more, in bins that do not overlap; check the file of --arf');
    }
    if (gap > TOUCHING) {
      edgesKeV.push(lows[row]);
      areaCm2.push(0);
    }
    edgesKeV.push(highs[row]);
    areaCm2.push(areas[row]);
  }
  if (!areaCm2.some((area) => area > 0)) table.fail('has no area at any energy', 'Give another --arf');
  return { name, edgesKeV: Float64Array.from(edgesKeV), areaCm2: Float64Array.from(areaCm2) };
}

/** Reads the table SPECRESP of an OGIP file. The area is zero between bins that do not touch. */
export async function readEffectiveArea(path: string): Promise<EffectiveArea> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`There is no file ${path}. ${REMEDY}.`);
  const [{ withHdus }, { withFile }] = await Promise.all([
    import('../../snapshots/fits/hdus.js'),
    import('../../snapshots/binary-file.js'),
  ]);
  const isFits = withFile(path, (file) => file.read(0, Math.min(6, file.bytes), 'a header').toString() === 'SIMPLE');
  if (!isFits) throw new InputError(`${path} is not a FITS file. ${REMEDY}; unpack it if it is compressed.`);
  return withHdus(path, (hdus, { name }) => {
    const table = hdus.find((hdu) => {
      return hdu.type === 'BINTABLE' && hdu.numberColumns(true).some((each) => /^SPECRESP$/i.test(each.name));
    });
    if (table) return areaIn(table, name);
    const isMatrix = hdus.some((hdu) => hdu.text('EXTNAME')?.includes('MATRIX'));
    throw new InputError(`${name} holds ${isMatrix ? 'a redistribution matrix' : 'no effective area'}. ${REMEDY}.`);
  });
}
