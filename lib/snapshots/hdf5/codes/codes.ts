// The codes that write /PartTypeN groups. The first row that recognises a file reads it.
import { DIMENSIONS } from '../../../units/dimension.js';
import { cellSupport } from '../../derived.js';
import type { TypeName } from '../../format.js';
import { arepoCoolingRate, electronsFromDensity, magneticumElements, tngElements } from '../column-rules.js';
import type { ColumnRule } from '../column-rules.js';
import { withArepoBoundaries } from './boundaries.js';
import type { Evidence } from '../evidence.js';
import { gadgetRun } from './gadget-run.js';
import { gizmoElements, gizmoMolecules, gizmoSpecies } from './gizmo-chemistry.js';
import { gizmoRun, isGizmo } from './gizmo.js';
import type { Run } from '../run.js';
import { SWIFT_TYPE_NAMES } from './swift-physics.js';
import { swiftRun } from './swift-run.js';

export interface Code {
  readonly format: string;
  readonly recognises: (evidence: Evidence) => boolean;
  readonly run: (evidence: Evidence) => Run;
  /** Where the type numbers do not mean what they do in GADGET. */
  readonly typeNames?: (evidence: Evidence) => Readonly<Record<number, TypeName>>;
  /** What stands before "HI" and the like in the names of Grackle's mass fractions. */
  readonly speciesPrefixes?: readonly string[];
  /** Standard columns that are no single dataset. */
  readonly columnRules?: readonly ColumnRule[];
}

const hasAny = ({ header }: Evidence, name: RegExp): boolean => header.names.some((other) => name.test(other));

function arepoRun(evidence: Evidence): Run {
  // AREPO turns its Heaviside–Lorentz field into a Gaussian one as it writes.
  const run = gadgetRun(evidence, { magneticField: { dimension: DIMENSIONS.magneticField, a: -2, h: 1 } });
  return { ...run, header: withArepoBoundaries(run.header, evidence) };
}

const GADGET: Code = {
  format: 'gadget-hdf5',
  recognises: () => true,
  run: gadgetRun,
  speciesPrefixes: ['X'],
};

const CODES: readonly Code[] = [
  {
    format: 'gear-hdf5',
    recognises: (evidence) => hasAny(evidence, /chimie/i) && evidence.header.text('Code') !== 'SWIFT',
    run: gadgetRun,
    typeNames: (evidence): Record<number, TypeName> => {
      return evidence.hasDataset(/^Star|FormationTime/, 1) ? { 1: 'stars', 2: 'dm', 4: 'type4' } : {};
    },
    speciesPrefixes: ['X', ''],
  },
  {
    format: 'swift-hdf5',
    recognises: (evidence) =>
      evidence.header.text('Code') === 'SWIFT' ||
      evidence.file.kind('HydroScheme') === 'group' ||
      evidence.settings.has('Unit length in cgs (U_L)') ||
      evidence.attributesOf('Coordinates').has('a-scale exponent') ||
      evidence.hasDataset(/^SmoothingLengths$/),
    run: swiftRun,
    typeNames: () => SWIFT_TYPE_NAMES,
    speciesPrefixes: [''],
    columnRules: [electronsFromDensity],
  },
  {
    format: 'magneticum-hdf5',
    recognises: ({ label }) => /magneticum/i.test(label),
    run: (evidence) => gadgetRun(evidence, { kernel: () => 'wendland6', mislabelsRates: true }),
    columnRules: [magneticumElements],
  },
  {
    format: 'eagle-hdf5',
    recognises: (evidence) =>
      /eagle/i.test(evidence.label) || evidence.attributesOf('Coordinates').has('CGSConversionFactor'),
    // OWLS and BAHAMAS have the same layout and the cubic spline.
    run: (evidence) => gadgetRun(evidence, { kernel: ({ label }) => (/eagle/i.test(label) ? 'wendland2' : undefined) }),
  },
  {
    format: 'arepo-hdf5',
    recognises: (evidence) =>
      hasAny(evidence, /^(Composition_vector_length|CutoutID)$/) ||
      evidence.config.names.some((name) => /^(VORONOI|REGULARIZE_MESH|REFLECTIVE_)/.test(name)) ||
      evidence.hasDataset(/^GFM_/) ||
      (evidence.attributesOf('Density').has('to_cgs') && !evidence.hasDataset(/^SmoothingLength$/, 0)),
    run: arepoRun,
    columnRules: [cellSupport, tngElements, arepoCoolingRate],
  },
  {
    format: 'gizmo-hdf5',
    recognises: isGizmo,
    run: gizmoRun,
    speciesPrefixes: ['Grackle'],
    columnRules: [gizmoElements, gizmoSpecies, gizmoMolecules],
  },
];

export function codeOf(evidence: Evidence): Code {
  return CODES.find((code) => code.recognises(evidence)) ?? GADGET;
}
