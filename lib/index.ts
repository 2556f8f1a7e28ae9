// The public interface. docs/library.md describes it, and test/interface/surface.txt pins it.

// Snapshots and particles
export { openSnapshot, type OpenOptions } from './snapshots/open.js';
export type { Snapshot } from './snapshots/snapshot.js';
export { describeFields, summarise } from './jobs/summary.js';
export type { DescribeFieldsOptions, SnapshotSummary, SummaryOptions } from './jobs/summary.js';
export type { FieldListing } from './fields/list.js';
export type { Assumption, Column, ColumnInfo, Origin, Simulation, Source } from './particles/source.js';
export { Particles } from './particles/particles.js';
export type { LoadOptions, ParticleColumns, ParticleOptions, WithOptions } from './particles/particles.js';
export type { CenterOptions, ChangeOptions, RotateOptions } from './particles/operations.js';
export type { SortOptions, TranslateOptions, WrapOptions } from './particles/operations.js';
export type { Choice } from './particles/choice.js';
export type { Rotation } from './particles/frames.js';
export { ParticleCollection, type CollectionChoice, type CollectionLoadOptions } from './particles/collection.js';
export type { AllParticles } from './particles/all.js';
export { sinkFrame, type SinkFrame } from './particles/sinks.js';
export { extract, type Extracted, type ExtractOptions } from './jobs/extract.js';

// Fields, centres and shapes
export { evaluate, select, type EvaluateOptions, type FieldValues, type SelectOptions } from './analysis/select.js';
export { defineField, type FieldDefinition } from './fields/define.js';
export { angularMomentum, findCenter } from './analysis/body.js';
export type { AngularMomentum, BodyOptions, Center, FindCenterOptions } from './analysis/body.js';
export { shapeOf, type BodyShape, type ShapeOptions } from './analysis/shape.js';
export { totalLight, type TotalLight, type TotalLightOptions } from './analysis/starlight.js';

// Maps
export { cube, observe, polarisationOf, ppv, project, sky, slice, velocityMoments } from './jobs/api.js';
export type { AnyMap, Axis, GridMap, Provenance, SkyMap } from './maps/map.js';
export type { GridOptions, SceneOptions } from './maps/options.js';
export type { SkyOptions } from './maps/sky.js';
export type { PpvOptions } from './maps/spectral/options.js';
export type { StokesOptions } from './maps/stokes/stokes.js';
export type { CutOptions } from './maps/cut.js';
export type { ObserveOptions } from './maps/observe/options.js';
export { totalLuminosity } from './maps/observe/luminosity.js';
export type { Luminosity } from './maps/observe/record.js';
export { writeMap, type WriteMapOptions } from './jobs/output.js';
export { readMap, readMaps } from './formats/read.js';
export { writeSmacParameters, type SmacOptions } from './jobs/smac.js';

// Values at points
export { interpolate, Interpolator, type InterpolateOptions, type PointValues } from './analysis/interpolate.js';
export type { PointOptions } from './analysis/interpolate-plan.js';
export type { Where } from './analysis/interpolate-places.js';
export { pointGrid, type PointGrid, type PointGridOptions } from './analysis/grids.js';
export { NeighbourTree, type Neighbours, type NeighbourTreeOptions, type QueryOptions } from './sph/neighbours.js';

// Tables and analyses
export { analyseDisc, discTable, phase, profile, writeDisc, writePhase, writeTable } from './jobs/api.js';
export { columnOf, type Scalar, type Table, type TableColumn } from './analysis/table.js';
export type { WriteTableOptions } from './jobs/tables.js';
export { readTable } from './formats/tables/read.js';
export type { ProfileOptions, RadiiOptions } from './analysis/profiles/options.js';
export { radii, type Radii } from './analysis/profiles/radii.js';
export { series, type SeriesOptions } from './analysis/series.js';
export type { PhaseDiagram, PhaseOptions } from './analysis/phase.js';
export type { Disc, DiscArray, DiscSpecies } from './analysis/disc/disc.js';
export type { DiscOptions } from './analysis/disc/options.js';
export { discSeries } from './analysis/disc/series.js';
export type { WriteDiscOptions } from './jobs/disc.js';
export { readDisc } from './formats/disc.js';

// Regions and meshes
export { Region, type MaskOptions } from './geometry/regions/region.js';
export { regionOf } from './fields/bind.js';
export { Mesh } from './geometry/meshes/mesh.js';
export type { MeshData, MeshInput, MeshProvenance } from './geometry/meshes/parts.js';
export type { MeshRegionOptions } from './geometry/meshes/mesh-region.js';
export { isosurface, type IsosurfaceOptions } from './analysis/isosurface/isosurface.js';
export { tessellate, type Solid, type TessellateOptions } from './geometry/meshes/tessellate.js';
export { readMesh } from './geometry/meshes/read.js';
export { writeMesh, type WriteMeshOptions } from './jobs/meshes.js';

// Figures and movies
export { writeFigure } from './jobs/api.js';
export type { DrawOptions } from './plot/page.js';
export type { Figure, Panel } from './plot/spec.js';
export type { MapPanel } from './plot/map-spec.js';
export type { CellPanel, LinePanel, SolidPanel } from './plot/charts/spec.js';
export type { Overlay } from './plot/overlays/spec.js';
export { mapFigure, type MapFigure, type MapFigureOptions } from './jobs/map-figure.js';
export { phasePanel } from './jobs/phase.js';
export { readFigureProvenance } from './plot/record.js';
export { writeMovie, type MovieSummary } from './jobs/movie/index.js';
export type { MovieOptions } from './jobs/movie/options.js';

// Recipes
export type { Recipe } from './jobs/job.js';
export { readRecipe, runRecipe, verify, type RunOptions, type Verdict } from './jobs/recipes/index.js';
export type { VerifyOptions } from './jobs/recipes/verify.js';
export { submit, type Submission, type SubmitOptions } from './jobs/slurm/index.js';
export { cite, type Citation } from './jobs/cite/index.js';

// Common to all
export { Cosmology, type CosmologyOptions } from './units/cosmology.js';
export type { Neutrino } from './units/background.js';
export { InputError, OutputError, ResourceError, SphmapError, UsageError } from './errors.js';
export type { Box, Vector } from './geometry/vector.js';
export type { List } from './options.js';
export type { Measure } from './units/parse.js';
export type { Unit } from './units/unit.js';
export type { Progress } from './work.js';

/** The emission models, as plain functions of numbers. */
export * as emission from './emission/index.js';
/** Finds a galaxy, and measures it. */
export * as galaxy from './analysis/galaxy/index.js';
/** Shapes, rectangles, polygons and rotations. */
export * as regions from './geometry/index.js';
/** Fits, percentiles, smoothing and rounding. */
export * as statistics from './analysis/statistics/index.js';
