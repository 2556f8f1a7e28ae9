// The regions that read_eagle's extract_region.py writes may hold a random share of the particles, with their own masses.
import type { Header } from '../format.js';
import type { Evidence } from './evidence.js';

export function withSamplingRate(header: Header, evidence: Evidence, types: Iterable<string>): Header {
  const rate = evidence.header.number('SamplingRate') ?? 1;
  if (!(rate > 0 && rate < 1)) return header;
  const fractions = [...types].map((type) => [type, rate * (header.sampleFractions?.[type] ?? 1)] as const);
  return { ...header, sampleFractions: Object.fromEntries(fractions) };
}
