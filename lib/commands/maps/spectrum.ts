// The job of `sphmap ppv --spectrum`.
import { atHalo } from '../../analysis/halo-frame.js';
import { spectrumOf } from '../../analysis/spectrum.js';
import { UsageError } from '../../core/errors.js';
import { only, without } from '../../core/options/table.js';
import { PANELS } from '../../figures/options.js';
import { MAP_TABLES, ppv } from '../../maps/api.js';
import { CUBE_VIEWS, SPECTRUM } from '../../maps/spectral/options.js';
import { PRECISION, TABLE_PAGE, WRITE_TABLE } from '../../output/options.js';
import { checkOutputs } from '../../output/registry.js';
import { FIGURE, STYLE } from '../../plot/page.js';
import type { Job } from '../command.js';
import { writeTableOfEach } from '../each-table.js';
import { refuseFlags, TYPE } from '../flags.js';
import { mapOptionsOf } from './kinds.js';

const FOR_THE_CUBE = {
  ...only(SPECTRUM, 'moments', 'intensityCut'),
  ...only(CUBE_VIEWS, 'channelMaps'),
  ...without(FIGURE, ...(Object.keys(TABLE_PAGE) as (keyof typeof TABLE_PAGE)[])),
  ...STYLE,
  ...PRECISION,
  ...PANELS,
};

export async function runSpectrum(job: Job): Promise<void> {
  refuseFlags(job, FOR_THE_CUBE, 'the cube, but --spectrum writes a table in its place');
  if (job.collector)
    throw new UsageError('The spectra of haloes cannot be combined. Write one for each, and plot those.');
  checkOutputs('table', job.outputs, { options: job.options(WRITE_TABLE) });
  const given = mapOptionsOf('ppv', job.options(MAP_TABLES.ppv));
  await writeTableOfEach(
    job,
    () => job.options(TYPE).type,
    async ({ source, record }) => record(spectrumOf(await ppv(...(await atHalo(source, given))))),
  );
}
