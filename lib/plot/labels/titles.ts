// The titles and labels of a figure.
import type { Radiation } from '../../fields/field.js';
import { SURFACE_WEIGHT, type AnyMap, type MapStatistic } from '../../maps/map.js';
import type { Provenance, StackRecord } from '../../scene/provenance.js';
import { ELECTRON_VOLT, PLANCK } from '../../units/constants.js';
import { sameDimension, type Dimension } from '../../units/dimension.js';
import { parseUnit, knownUnit } from '../../units/parse.js';
import { Unit } from '../../units/unit.js';
import { plain, typeset, type Label } from './runs.js';
import { texLabel } from './tex.js';
import { numberLabel, powerOfTen, type Ticks } from './ticks.js';

const COLUMNS = [{ mass: 1, length: -2 }, { length: -2 }];
const SQUARED_COLUMNS = [{ mass: 2, length: -5 }, { length: -5 }];

const PROPER_NAMES = new Map([
  ['compton_y', 'Compton y'],
  ['sz_thermal', 'thermal SZ'],
  ['sz_kinetic', 'kinetic SZ'],
  ['xray', 'X-rays'],
  ['xray_photons', 'X-ray photons'],
  ['hi_21cm', 'HI 21 cm'],
  ['HI_density', 'HI density'],
  ['H2_density', 'H₂ density'],
  ['convergence', 'convergence κ'],
  ['shear_1', 'shear γ₁'],
  ['shear_2', 'shear γ₂'],
  ['shear', 'shear |γ|'],
  ['gamma_ray', 'γ-ray photons'],
  ['gamma_ray_energy', 'γ rays'],
  ['gamma_ray_emissivity', 'γ rays'],
  ['gamma_ray_source', 'γ-ray source function'],
  ['mach_number', 'Mach number'],
  ['plasma_beta', 'plasma β'],
  ['alfven_speed', 'Alfvén speed'],
]);

const GREEK = new Map(Object.entries({ phi: 'φ', theta: 'θ' }));

export function unitLabel(text: string): Label {
  const unit = knownUnit(text);
  if (!unit) return plain(`unit ${text}`);
  if (!unit.isPhysical && unit.powerOf('a') !== 0) {
    const factor = parseUnit('a').pow(unit.powerOf('a')).toLabel();
    return [...unitLabel(unit.without('a').toString()), ...plain(' × '), ...typeset(factor)];
  }
  // "code mass code length⁻²" says no more than this.
  const isCodeProduct = !unit.isPhysical && unit.toString() === Unit.code(unit.dimension).toString();
  if (isCodeProduct && Object.keys(unit.dimension).length > 1) return plain('code units');
  const number = unit.multiplier === 1 ? [] : [...numberLabel(unit.multiplier, 6), ...plain(' ')];
  const symbols = unit.times(1 / unit.multiplier).toLabel();
  return [...number, ...typeset(symbols.replace(/^1( |$)/, ''))];
}

/** A space and the unit, to follow a number. A pure number has neither. */
export function unitSuffix(unit: string): Label {
  return unit ? [...plain(' '), ...unitLabel(unit)] : [];
}

/** A field's name as it is printed: v_los with a subscript, internal_energy as two words, an expression as typed. */
export function fieldLabel(name: string): Label {
  const proper = PROPER_NAMES.get(name.trim());
  if (proper) return plain(proper);
  const [, statistic, field] = /^([\w.]+ of |enclosed )(.+)$/.exec(name) ?? [];
  if (field) return [...plain(statistic), ...fieldLabel(field)];
  const [, band] = /^luminosity_(\w+)$/.exec(name) ?? [];
  if (band) return plain(`${band}-band luminosity`);
  const symbol =
    /^([A-Za-z])_([A-Za-z0-9]+)$/.exec(name) ?? /^(v)([xyz])$/.exec(name) ?? /^([MRY])(\d{3,4}[cm]?|vir)$/.exec(name);
  if (symbol) return [{ text: symbol[1] }, { text: GREEK.get(symbol[2]) ?? symbol[2], script: 'sub' }];
  return plain(/^[a-z_]+$/.test(name) ? name.replaceAll('_', ' ') : name);
}

/** The label of a chart's axis or line: TeX, or else the name of a field. */
export function chartLabel(text: string): Label {
  return text.includes('$') ? texLabel(text) : fieldLabel(text);
}

/** In the largest of the units, which rise by factors of 1000, that leaves the last value at 1 or more. */
function inFittingUnit(values: readonly number[], units: readonly string[]): Label {
  const step = Math.max(0, Math.min(units.length - 1, Math.floor(Math.log10(values[values.length - 1]) / 3 + 1e-9)));
  const numbers = values.flatMap((value, i) => [...plain(i > 0 ? '–' : ''), ...numberLabel(value / 1000 ** step, 4)]);
  return [...numbers, ...plain(` ${units[step]}`)];
}

/** "150 GHz" or "0.5–2 keV"; above the ultraviolet a frequency is given as an energy. */
function lightLabel({ frequencyHz, bandKeV, bandFrame, redshift }: Radiation): Label {
  if (bandKeV && bandFrame === 'source') {
    const atSource = bandKeV.map((keV) => 1e3 * keV * (1 + redshift));
    return [...plain('rest-frame '), ...inFittingUnit(atSource, ['eV', 'keV', 'MeV', 'GeV', 'TeV'])];
  }
  if (frequencyHz && frequencyHz < 1e16) return inFittingUnit([frequencyHz], ['Hz', 'kHz', 'MHz', 'GHz', 'THz']);
  const electronVolts = frequencyHz ? [(PLANCK * frequencyHz) / ELECTRON_VOLT] : bandKeV?.map((keV) => 1e3 * keV);
  return electronVolts ? inFittingUnit(electronVolts, ['eV', 'keV', 'MeV', 'GeV', 'TeV']) : [];
}

/** An observed unit turns the ratio into the change itself. */
function szSignal({ kind }: Radiation, unit: string): string {
  const dimension = knownUnit(unit)?.dimension ?? {};
  if (dimension.temperature) return ' ΔT';
  if (dimension.mass) return ' ΔI';
  return kind === 'sz-intensity' ? ' ΔI/I' : ' ΔT/T';
}

function modelLabel({ quantity, unit }: AnyMap, radiation: Radiation): Label {
  const signal = radiation.kind.startsWith('sz') ? szSignal(radiation, unit) : '';
  const light = lightLabel(radiation);
  const isBolometric = radiation.kind === 'energy' && quantity.trim() === 'xray' && light.length === 0;
  const detail = isBolometric ? plain('bolometric') : light;
  return [...fieldLabel(quantity), ...plain(signal), ...(detail.length > 0 ? [...plain(', '), ...detail] : [])];
}

/** A density that was integrated along the line of sight is no longer one. */
function columnLabel({ quantity, unit, kind, provenance }: AnyMap): Label | undefined {
  if (provenance.channel && quantity === 'density') return plain('column density per velocity');
  const dimension = knownUnit(unit)?.dimension ?? {};
  const isOneOf = (list: readonly Dimension[]): boolean => list.some((other) => sameDimension(dimension, other));
  if (quantity === 'density') return isOneOf(COLUMNS) ? plain('column density') : undefined;
  const isIntegral = (kind === 'projection' || kind === 'sky') && isOneOf([...COLUMNS, ...SQUARED_COLUMNS]);
  if (!isIntegral || !/densit(y|ies)|\brho\b/i.test(quantity)) return undefined;
  if (/^(densit(y|ies)|rho)$/i.test(quantity)) return plain('column density');
  const [, of] = /^(\w+)_density$/.exec(quantity) ?? [];
  return of ? [...fieldLabel(of), ...plain(' column density')] : [...plain('column of '), ...fieldLabel(quantity)];
}

const STATISTIC_WORDS = { mean: 'mean ', dispersion: 'dispersion of ', min: 'minimum ', max: 'maximum ' };

function statisticLabel({ quantity, weight }: AnyMap, statistic: MapStatistic): Label {
  const weighted = weight === undefined ? [] : [...fieldLabel(weight), ...plain('-weighted ')];
  return [...weighted, ...plain(STATISTIC_WORDS[statistic]), ...fieldLabel(quantity.replace(/:\w+$/, ''))];
}

export function quantityLabel(map: AnyMap): Label {
  const { quantity, weight, provenance } = map;
  const { species, ...unnamed } = provenance;
  // With its name, each species gets a colour scale of its own.
  if (species)
    return [
      ...plain(species.name.replaceAll('_', ' ')),
      ...plain(' '),
      ...quantityLabel({ ...map, provenance: unnamed }),
    ];
  const { part, of = quantity } = provenance.stack ?? {};
  if (part === 'halos') return plain('haloes with a value');
  if (of !== quantity) return quantityLabel({ ...map, quantity: of });
  if (map.statistic) return statisticLabel(map, map.statistic);
  if (weight === SURFACE_WEIGHT) return [...fieldLabel(quantity), ...plain(' at τ = 1')];
  if (provenance.assumptions?.some(({ topic }) => topic === 'brightness-temperature')) {
    if (!provenance.radiation) return [...fieldLabel(quantity), ...plain(', Planck')];
    if (quantity.startsWith('dust_')) return [...modelLabel(map, provenance.radiation), ...plain(', Rayleigh–Jeans')];
  }
  if (provenance.radiation && weight === undefined) return modelLabel(map, provenance.radiation);
  if (weight !== undefined) return [...fieldLabel(weight), ...plain('-weighted '), ...fieldLabel(quantity)];
  const [, band] = /^luminosity_(\w+)$/.exec(quantity) ?? [];
  if (band && (map.kind === 'projection' || map.kind === 'sky')) return plain(`${band}-band brightness`);
  return columnLabel(map) ?? fieldLabel(quantity);
}

/** "x [kpc]", "x − 50000 [kpc]" or "temperature [10⁶ K]". */
export function axisTitle(name: Label, unit: string, { offset, exponent }: Ticks): Label {
  const shift = offset === 0 ? [] : [...plain(offset > 0 ? ' − ' : ' + '), ...numberLabel(Math.abs(offset))];
  const measure = [...(exponent === 0 ? [] : powerOfTen(exponent)), ...plain(exponent && unit ? ' ' : '')];
  if (unit) measure.push(...unitLabel(unit));
  return [...name, ...shift, ...(exponent || unit ? [...plain(' ['), ...measure, ...plain(']')] : [])];
}

/** The first of the units, which fall in size, of which `cgs` is at least `least`. */
export function fittingUnit(cgs: number, units: readonly string[], least: number): { unit: string; size: number } {
  const sized = units.map((unit) => ({ unit, size: parseUnit(unit).inCgs() }));
  return sized.find(({ size }) => cgs >= least * size) ?? sized[sized.length - 1];
}

const TIMES = ['Gyr', 'Myr', 'kyr', 'yr', 'day', 'hr', 's'];

/** In its own unit, unless that makes it very small or large. */
function timeLabel({ value, unit }: { value: number; unit: string }): Label {
  const own = knownUnit(unit);
  const awkward = value !== 0 && (Math.abs(value) < 0.01 || Math.abs(value) >= 1e5) && own?.isPhysical;
  const fitting = awkward ? fittingUnit(Math.abs(value) * own.inCgs(), TIMES, 1) : undefined;
  const shown = fitting && own ? (value * own.inCgs()) / fitting.size : value;
  return [...plain('t = '), ...numberLabel(shown, 4), ...plain(' '), ...unitLabel(fitting?.unit ?? unit)];
}

/** The redshift of a cosmological run, or else the time. */
export function epochLabel(map: AnyMap): Label {
  const { cosmology, time } = map.provenance;
  // On a slice, or beside an axis called z, "z = 1" would read as a position.
  const ambiguous = map.kind === 'slice' || (map.kind !== 'sky' && map.axes.some(({ name }) => name === 'z'));
  if (!cosmology) return time ? timeLabel(time) : [];
  const redshift = Number((1 / cosmology.scaleFactor - 1).toFixed(3));
  return [...plain(ambiguous ? 'redshift ' : 'z = '), ...numberLabel(redshift, 4)];
}

const STACK_PARTS = {
  mean: 'mean',
  median: 'median',
  std: 'standard deviation',
  p16: '16th percentile',
  p84: '84th percentile',
  halos: 'count',
};

/** "median of 100 haloes", or "mean of 60 views of 20 haloes". */
export function stackTitle({ statistic, part = statistic, count, halos, kind = 'halo' }: StackRecord): string {
  const different = new Set(halos).size;
  const views = different < count ? ` ${count} views of` : '';
  const members = different === 0 ? ` ${count}` : `${views} ${different} ${kind}${different > 1 ? 'es' : ''}`;
  return `${STACK_PARTS[part]} of${members}`;
}

/** "gas", "dust 2 (1 mm)" or "dust (0.001–1 cm)". */
function speciesLabel({ name, grainSizeCm }: NonNullable<Provenance['species']>): Label {
  const words = plain(name.replaceAll('_', ' '));
  if (!grainSizeCm) return words;
  const { unit, size } = fittingUnit(grainSizeCm[1], ['m', 'cm', 'mm', 'um'], 0.9995);
  const ends = [...new Set(grainSizeCm.map((cm) => Number((cm / size).toPrecision(3))))];
  const numbers = ends.flatMap((end, i) => [...plain(i > 0 ? '–' : ''), ...numberLabel(end, 3)]);
  return [...words, ...plain(' ('), ...numbers, ...unitSuffix(unit), ...plain(')')];
}

/** To a tenth of the channel's width or better, so that neighbours differ. */
function channelLabel({ velocity, width, unit }: NonNullable<Provenance['channel']>): Label {
  const step = 10 ** (Math.floor(Math.log10(width)) - 1);
  return [...numberLabel(Math.round(velocity / step) * step + 0, 8), ...unitSuffix(unit)];
}

/** How the picture was made from the map, where that is not obvious. */
export function methodLabel(map: AnyMap): Label {
  const { stack, channel, species } = map.provenance;
  if (channel) return channelLabel(channel);
  if (species) return speciesLabel(species);
  if (stack) return plain(`${stackTitle(stack)}${map.kind === 'cube' ? `, mean along ${map.axes[2].name}` : ''}`);
  return map.kind === 'cube' ? plain(`mean along ${map.axes[2].name}`) : [];
}
