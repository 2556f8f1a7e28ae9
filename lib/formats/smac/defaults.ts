// The parameters that a view does not determine. Each program wants all of its names, used or not.

export type SmacParameters = Readonly<Record<string, string | number>>;

/** The names are those that SPHtoGrid.jl writes. */
// prettier-ignore
export const SMAC1_DEFAULTS: SmacParameters = {
  // One GADGET format-2 snapshot, at its own redshift.
  SIM_FORMAT: 4, USE_KEYS: 0, OUTPUT_DIR: '', HALO_ID: 'a', SNAP_START: -1, SNAP_END: -1, INITIAL_Z: 0, IMAGE_Z: 0,
  // A flat image with sizes in kpc, about a given centre, unsmoothed.
  PART_DISTR: 1, IMG_XY_UNITS: 2, IMG_Z_UNITS: 2, FILL_CARROT: 0, SMOOTH_UNITS: 0, SMOOTH_FWHM: 0,
  CENTER: 1, CENTER_MOTION: 0, REMOVE_LOCAL_GROUP_VEL: 0, MAIN_PROG: '',
  // The "2D density", as FITS with a header.
  OUTPUT_MAP: 1, OUTPUT_SUB: 0, FILE_FORMAT: 3, FILE_HEADER: 1, GIVE_MORE_INFO: 0,
  // Skies and light cones.
  NSIDE: 64, MIN_DIST: 0, MAX_DIST: 1e6, LIGHTCONE: 0, X_ORIGIN: 0, Y_ORIGIN: 0, Z_ORIGIN: 0, OPEN_ANGLE: 1,
  // Metals, temperatures, X-rays and the SZ effect.
  METAL_SPECIES: 0, TEMP_UNIT: 0, TEMP_CUT: 0, XRAY_E0: 0.5, XRAY_E1: 2, X_TABLES: './Tables', FRQ_ZS: 300,
  // Radio and gamma rays.
  ECRP_MIN: 1e9, FRQ_Pnu: 1.4e9, XCRP: 0.01, GAM_nu: 1.25, XCRP_TABLE_PATH: '', B_TABLE_PATH: '', KERNEL_TABLE_PATH: '',
  E_gam: 10, E_gam_min: 0.01, E_gam_max: 3e4, Bfield_model: 0, PLASMA_BETA: 50,
  CR_nbins: 48, CR_pmin: 1, CR_pmax: 1e6, CR_DSlope: 1e-6, CR_Emin: 1, CR_Emax: 1e6,
};

// prettier-ignore
export const SMAC2_DEFAULTS: SmacParameters = {
  // The column density, about a given centre.
  Effect_Module: 0, Effect_Flag: 0, Use_Barycenter: 0, N_IOTasks: 1, NoClobber: 0,
  // Skies.
  NSide: 64, Rmin: 0, Rmax: 1e6,
  // Emission, with energies in eV and the frequency in Hz.
  E_min: 500, E_max: 2000, Freq: 1.4e9, a_cr: 2.375, X_cr: 0.01, IntrRM: 0, PitchAngInt: 1,
  t_turb: 1e7, eta_t: 0.26, turb_scale: 100, CR_Emin: 10, CR_Emax: 1e7,
};
