// GIZMO, and its branches: FIRE, STARFORGE and SIMBA. It does not record the options with which it was built.
import { asNumbers } from '../../../particles/read.js';
import type { Assumption, GasModel } from '../../../particles/source.js';
import { parseUnit } from '../../../units/parse.js';
import type { Header } from '../../format.js';
import { GIZMO_DEFAULT_GAUSS, MAGNETIC_TOPIC, MAGNETIC_UNIT_NAMES } from '../../gadget/conventions.js';
import type { Evidence } from '../evidence.js';
import { gadgetRun } from './gadget-run.js';
import { replaceAssumption, type Run } from '../run.js';

const HEADER_MARKS = /^(GIZMO_version|Kernel_Function_ID|Metals_Atomic_Number_Or_Key|Unit(Mass|Length)_In_CGS)$/;
const DATASET_MARKS = /^(ParticleChildIDsNumber|ParticleIDGenerationNumber|MolecularMassFraction|GrackleHI|AGS-.*)$/;
const SIMBA_MARKS = /^(ID_Generations|NWindLaunches)$/;

/** How many gas particles are looked at, at each end of the file, to tell a run in fewer dimensions. */
const FLATNESS_SAMPLE = 64;

export const isSimba = (evidence: Evidence): boolean => evidence.hasDataset(SIMBA_MARKS);

export function isGizmo(evidence: Evidence): boolean {
  const inHeader = evidence.header.names.some((name) => HEADER_MARKS.test(name));
  return inHeader || evidence.hasDataset(DATASET_MARKS) || isSimba(evidence);
}

const VARYING_INDEX: Assumption = {
  topic: 'equation of state',
  message:
    'GIZMO may have varied the adiabatic index of molecular gas, down to 7/5 or less; sphmap takes one index for all ' +
    'gas, which --adiabatic-index sets. A stored Temperature is used as it is.',
};

function gasOf(evidence: Evidence, usual: GasModel): GasModel {
  if (evidence.header.has('Tillotson_EOS_parameters_for_all_species') || evidence.hasDataset(/^CompositionType$/, 0)) {
    return { equationOfState: { kind: 'unsupported', name: 'Tillotson' } };
  }
  if (evidence.hasDataset(/^Abar$/, 0)) return { equationOfState: { kind: 'unsupported', name: 'Helmholtz' } };
  const isMolecular = evidence.hasDataset(/^MolecularMassFraction$/, 0);
  return isMolecular ? { ...usual, assumptions: [VARYING_INDEX] } : usual;
}

/** A run in 2D or 1D leaves every z at zero. */
function isFlat({ groups: [{ type, group, coordinates, shares }] }: Evidence): boolean {
  const [{ file, rows }] = shares;
  if (type !== 0 || rows < FLATNESS_SAMPLE) return false;
  const dataset = file.dataset(`${group}/${coordinates}`);
  return [0, rows - FLATNESS_SAMPLE].every((first) => {
    return asNumbers(dataset.read(first, FLATNESS_SAMPLE)).every((value, i) => i % 3 < 2 || value === 0);
  });
}

function withGeometryNotes(given: Header, evidence: Evidence): Header {
  let header = given;
  if (header.cosmological) return header;
  const periodicity = header.assumptions.find(({ topic }) => topic === 'periodicity');
  if (periodicity) {
    const more = ' GIZMO records neither walls nor shear, nor the sides of a stretched box, which --box-size gives.';
    header = replaceAssumption(header, 'periodicity', periodicity.message + more);
  }
  if (header.dimensions === 2 || !isFlat(evidence)) return header;
  const message =
    'The gas lies in the plane z = 0, as in a 2D or 1D run, which GIZMO does not record. It is read as 3D: a map along ' +
    'z has the right mass, but stored densities and pressures are labelled per volume.';
  return replaceAssumption(header, 'dimensions', message);
}

/** The stored field is proper, in a unit that only the parameter file states. Its default goes with that of the other units. */
function withMagneticUnit(run: Run, { settings }: Evidence): Run {
  const { units, assumptions } = run.header;
  const isAssumed = assumptions.some(({ topic }) => topic === 'units');
  const isCgs = !isAssumed && Object.values(units ?? {}).every((size) => size === 1);
  if (settings.number(...MAGNETIC_UNIT_NAMES)) return run;
  const unit = isCgs ? "√(4π) gauss is assumed, GIZMO's default for a run in cgs" : 'gauss is assumed';
  const message =
    `GIZMO does not record the unit of its magnetic field, so ${unit}; STARFORGE often has 1e4 G. ` +
    '--magnetic-unit or --parameter-file gives it.';
  const fixed = parseUnit('G').times(isCgs ? GIZMO_DEFAULT_GAUSS : 1);
  return {
    ...run,
    conventions: { ...run.conventions, magnetic_field: { fixed } },
    doubts: { ...run.doubts, magnetic_field: { topic: MAGNETIC_TOPIC, message } },
  };
}

export function gizmoRun(evidence: Evidence): Run {
  const run = withMagneticUnit(gadgetRun(evidence), evidence);
  const gas = gasOf(evidence, run.header.gas);
  const header = withGeometryNotes({ ...run.header, gas }, evidence);
  if (gas.equationOfState.kind !== 'ideal') return { ...run, header };
  const hasCosmicRays =
    evidence.hasDataset(/^CosmicRayEnergy$/, 0) || evidence.header.names.some((name) => name.startsWith('CosmicRay'));
  const totalPressure = hasCosmicRays
    ? { includes: 'cosmic rays', surely: true }
    : { includes: 'cosmic rays, radiation or a pressure floor', surely: false };
  return { ...run, header, totalPressure };
}
