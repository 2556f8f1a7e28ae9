// The public interface. docs/library.md describes it, and test/interface/surface.txt pins it.

// Snapshots and particles
export { openSnapshot } from './snapshots/open.js';
export type { OpenOptions } from './snapshots/options.js';
export type { RawHeader } from './snapshots/format.js';
export type { ColumnRange } from './analysis/column-ranges.js';
export type { Snapshot } from './snapshots/snapshot.js';
export { indexSnapshot, type SnapshotIndex } from './output/indexing.js';
export type { IndexOptions } from './snapshots/index/options.js';
export { describeFields, summarise } from './analysis/summary.js';
export type { DescribeFieldsOptions, SnapshotSummary, SummaryOptions } from './analysis/summary.js';
export type { FieldListing } from './fields/list.js';
export type { Assumption, Column, ColumnInfo, Origin, Simulation, Source } from './particles/source.js';
export { Particles } from './particles/memory/particles.js';
export type { LoadOptions, WithOptions } from './particles/memory/particles.js';
export type { ParticleColumns, ParticleOptions } from './particles/memory/arrays.js';
export type { CenterOptions, ChangeOptions, RotateOptions } from './particles/memory/operations.js';
export type { SortOptions, TranslateOptions, WrapOptions } from './particles/memory/operations.js';
export type { Choice } from './particles/memory/choice.js';
export type { Rotation } from './particles/memory/frames.js';
export {
  ParticleCollection,
  type CollectionChoice,
  type CollectionLoadOptions,
} from './particles/memory/collection.js';
export type { AllParticles } from './particles/memory/all.js';
export { sinkFrame, type SinkFrame } from './particles/sinks.js';
export { extract, type Extracted } from './output/extract.js';
export type { ExtractOptions } from './output/options.js';

// Fields, centres and shapes
export {
  evaluate,
  select,
  type EvaluateOptions,
  type FieldValues,
  type SelectOptions,
} from './analysis/subsets/select.js';
export { defineField, type FieldDefinition } from './fields/define.js';
export { angularMomentum, findCenter } from './analysis/bodies/body.js';
export type { AngularMomentum, BodyOptions, Center, FindCenterOptions } from './analysis/bodies/body.js';
export { shapeOf, type BodyShape, type ShapeOptions } from './analysis/bodies/shape.js';
export { totalLight, type TotalLight, type TotalLightOptions } from './analysis/bodies/starlight.js';

// Haloes
export { findHalos, openHalos } from './halos/open.js';
export type { HaloCatalogue, HaloTable } from './halos/catalogue.js';
export type { Halo } from './halos/halo.js';
export type { HaloChoice, HaloTableOptions, OpenHalosOptions } from './halos/options.js';

// Maps
export { cube, observe, polarisationOf, ppv, project, sky, slice, velocityMoments, writeMap } from './api.js';
export { channelMaps, projectSpecies, sliceSpecies, spectrumOf, type SpeciesOptions } from './api.js';
export type { ChannelMapOptions } from './maps/spectral/options.js';
export type { AnyMap, Axis, GridMap, MapStatistic, SkyMap } from './maps/map.js';
export type { Provenance } from './scene/provenance.js';
export type { GridOptions, SkyOptions } from './maps/options.js';
export type { SceneOptions } from './scene/options.js';
export type { PpvOptions } from './maps/spectral/options.js';
export type { StokesOptions } from './maps/stokes/options.js';
export type { AbsorptionOptions } from './maps/transfer/absorption/options.js';
export type { CutOptions } from './maps/derived/cut.js';
export type { ObserveOptions } from './maps/observe/options.js';
export { totalLuminosity } from './maps/observe/luminosity.js';
export { shearOf } from './maps/derived/shear.js';
export { integratedY } from './maps/observe/totals.js';
export type { Luminosity } from './scene/observation.js';
export type { WriteMapOptions } from './output/options.js';
export { readMap, readMaps } from './formats/read.js';
export { writeSmacParameters } from './output/smac.js';
export type { SmacOptions } from './output/options.js';

// Values at points
export {
  interpolate,
  Interpolator,
  type InterpolateOptions,
  type PointValues,
} from './analysis/interpolation/interpolate.js';
export type { PointOptions } from './analysis/interpolation/plan.js';
export type { Where } from './analysis/interpolation/places.js';
export { pointGrid, type PointGrid, type PointGridOptions } from './analysis/interpolation/grids.js';
export { NeighbourTree, type Neighbours, type NeighbourTreeOptions, type QueryOptions } from './sph/neighbours.js';

// Tables and analyses
export { analyseDisc, discTable, phase, profile, writeDisc, writePhase, writeTable } from './api.js';
export { columnOf, type Scalar, type Table, type TableColumn } from './analysis/table.js';
export type { WriteTableOptions } from './output/options.js';
export { readTable } from './formats/read.js';
export type { ProfileOptions, RadiiOptions } from './analysis/profiles/options.js';
export { radii, type Radii } from './analysis/profiles/radii.js';
export { series } from './analysis/series/series.js';
export type { SeriesOptions } from './analysis/series/options.js';
export { scatter, writeScatter } from './api.js';
export type { ScatterPlot } from './analysis/scatter/plot.js';
export type { ScatterOptions } from './analysis/scatter/options.js';
export type { PhaseDiagram } from './analysis/phase/phase.js';
export type { PhaseOptions } from './analysis/phase/options.js';
export type { Disc, DiscArray, DiscSpecies } from './analysis/disc/disc.js';
export type { DiscOptions } from './analysis/disc/options.js';
export { discSeries } from './analysis/disc/series.js';
export type { WriteDiscOptions } from './output/options.js';
export { readDisc } from './formats/disc.js';

// Stacks of haloes
export { stackMaps } from './analysis/stacks/maps.js';
export { stackProfiles } from './analysis/stacks/profiles.js';
export { haloTotals } from './analysis/stacks/totals.js';
export type { HaloTotalsOptions, StackOptions } from './analysis/stacks/options.js';
export { randomView } from './halos/views.js';

// Regions and meshes
export { Region, type MaskOptions } from './geometry/regions/region.js';
export { regionOf } from './fields/bind.js';
export { Mesh } from './geometry/meshes/mesh.js';
export type { MeshData, MeshInput, MeshProvenance } from './geometry/meshes/parts.js';
export type { MeshRegionOptions } from './geometry/meshes/mesh-region.js';
export { isosurface } from './analysis/isosurface/isosurface.js';
export type { IsosurfaceOptions } from './analysis/isosurface/options.js';
export { tessellate, type Solid, type TessellateOptions } from './geometry/meshes/tessellate.js';
export { readMesh } from './geometry/meshes/read.js';
export { writeMesh } from './output/meshes.js';
export type { WriteMeshOptions } from './output/options.js';

// Figures and movies
export { tableFigure, writeFigure } from './api.js';
export type { TableFigureOptions } from './plot/table-options.js';
export type { DrawOptions } from './plot/page.js';
export type { Figure, Panel } from './plot/spec.js';
export type { MapPanel } from './plot/maps/map-spec.js';
export type { CellPanel, DotPanel, LinePanel, SolidPanel } from './plot/charts/spec.js';
export type { Overlay } from './plot/overlays/spec.js';
export { mapFigure, type MapFigure, type MapFigureOptions } from './figures/map-figure.js';
export { phasePanel } from './output/phase.js';
export { scatterFigure } from './output/scatter.js';
export type { WriteScatterOptions } from './output/options.js';
export { readFigureProvenance } from './plot/record.js';
export { writeMovie } from './lazy.js';
export type { MovieSummary } from './commands/movie/options.js';
export type { MovieOptions } from './commands/movie/options.js';

// Recipes
export type { Recipe } from './recipes/recipe.js';
export { cite, readRecipe, runRecipe, submit, verify } from './lazy.js';
export type { RunOptions, VerifyOptions } from './recipes/options.js';
export type { Verdict } from './recipes/remaking/verify.js';
export type { SubmitOptions } from './recipes/slurm/options.js';
export type { Submission } from './recipes/slurm/submit.js';
export type { Citation } from './recipes/cite/cite.js';

// Common to all
export { Cosmology, type CosmologyOptions } from './units/cosmology.js';
export type { Neutrino } from './units/background.js';
export { InputError, OutputError, ResourceError, SphmapError, UsageError } from './core/errors.js';
export type { Box, Vector } from './geometry/vector.js';
export type { List } from './core/options/values.js';
export type { Measure } from './units/parse.js';
export type { Unit } from './units/unit.js';
export type { Progress } from './core/work.js';

/** The emission models, as plain functions of numbers. */
export * as emission from './emission/index.js';
/** Finds a galaxy, and measures it. */
export * as galaxy from './analysis/galaxy/index.js';
/** Shapes, rectangles, polygons and rotations. */
export * as regions from './geometry/index.js';
/** Fits, percentiles, smoothing and rounding. */
export * as statistics from './analysis/statistics/index.js';
