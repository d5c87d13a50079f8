/** m/s */
export const SPEED_OF_LIGHT = 299_792_458;
/** Ohm (CODATA 2018). */
export const VACUUM_IMPEDANCE = 376.730313668;
/** F/m */
export const VACUUM_PERMITTIVITY = 1 / (VACUUM_IMPEDANCE * SPEED_OF_LIGHT);
/** J s */
export const PLANCK_CONSTANT = 6.62607015e-34;

/** Of the elements. */
export const HIGHEST_ORDER = 4;
