// What the targets share.
import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';

export const QUIET = { onWarning: () => undefined };

/** A sample of one file, which is read from the working folder unless its content is given. */
export function sampleOf(name, mutations, content = readFileSync(name), more = {}) {
  return { name, files: { [name]: Buffer.from(content), ...more }, mutations: { [name]: mutations } };
}

export const fingerprint = (values) => `${values.length} values with the CRC ${crc32(Array.from(values).join())}`;

/** A thick rotating ring of gas and stars, with the columns that the commands and models need. */
export function ringText(count = 48) {
  const header =
    'x [kpc],y [kpc],z [kpc],vx [km/s],vy [km/s],vz [km/s],mass [Msun],support [kpc],density [Msun/kpc^3],' +
    'temperature [K],Bx [G],By [G],Bz [G],metallicity [1],age [Gyr],id,type';
  const rows = Array.from({ length: count }, (_, i) => {
    const [radius, cos, sin] = [1 + (2 * i) / count, Math.cos(2.4 * i), Math.sin(2.4 * i)];
    const motion = [radius * cos, radius * sin, 0.1 * Math.sin(7 * i), -100 * sin, 100 * cos, i % 5];
    const state = [1e6, 1.5, 1e6 + 1e5 * i, 1e7 + 1e5 * i, 1e-6, 2e-6, 1e-6, 0.002 + 0.01 * (i / count), 1 + (i % 8)];
    return [...motion.map((value) => value.toFixed(3)), ...state, i + 1, i % 3 === 2 ? 'stars' : 'gas'].join();
  });
  return Buffer.from(`${[header, ...rows].join('\n')}\n`);
}

export const POPULATIONS = `# system: AB
# mass = 1e6
age_Gyr  Z      B      V
0.01     0.001  -13.2  -13.6
10       0.001  -8.9   -8.6
0.01     0.02   -13.5  -13.4
10       0.02   -8.3   -7.8
`;
