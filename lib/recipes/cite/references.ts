// The works that `cite` can name. A row holds only what a source gave; docs/citing.md says which.

interface Row {
  /** "Surname, I." each; "others" stands for et al. */
  readonly authors: readonly string[];
  readonly year: number;
  readonly title?: string;
  readonly journal?: string;
  readonly volume?: string;
  readonly page?: string;
  /** The book that holds it. */
  readonly book?: string;
  readonly publisher?: string;
  readonly doi?: string;
  readonly arxiv?: string;
}

const inJournal = (authors: string, year: number, journal: string, volume: string, page: string, more = {}): Row => {
  return { authors: authors.split('; '), year, journal, volume, page, ...more };
};

const CAMBRIDGE = 'Cambridge University Press';

const ROWS = {
  monaghan1985: inJournal('Monaghan, J. J.; Lattanzio, J. C.', 1985, 'A&A', '149', '135', {
    title: 'A refined particle method for astrophysical problems',
  }),
  price2012: inJournal('Price, D. J.', 2012, 'Journal of Computational Physics', '231', '759', {
    title: 'Smoothed particle hydrodynamics and magnetohydrodynamics',
    doi: '10.1016/j.jcp.2010.12.011',
  }),
  wendland1995: inJournal('Wendland, H.', 1995, 'Advances in Computational Mathematics', '4', '389', {
    title: 'Piecewise polynomial, positive definite and compactly supported radial functions of minimal degree',
    doi: '10.1007/BF02123482',
  }),
  dehnen2012: inJournal('Dehnen, W.; Aly, H.', 2012, 'MNRAS', '425', '1068', {
    title: 'Improving convergence in smoothed particle hydrodynamics simulations without pairing instability',
    doi: '10.1111/j.1365-2966.2012.21439.x',
  }),
  toro2009: {
    authors: ['Toro, E. F.'],
    year: 2009,
    title: 'Riemann Solvers and Numerical Methods for Fluid Dynamics',
    publisher: 'Springer',
  },
  sedov1959: {
    authors: ['Sedov, L. I.'],
    year: 1959,
    title: 'Similarity and Dimensional Methods in Mechanics',
    publisher: 'Academic Press',
  },
  chandrasekhar1939: {
    authors: ['Chandrasekhar, S.'],
    year: 1939,
    title: 'An Introduction to the Study of Stellar Structure',
    publisher: 'University of Chicago Press',
  },
  gorski2005: inJournal('Górski, K. M.; others', 2005, 'ApJ', '622', '759', {
    title:
      'HEALPix: A Framework for High-Resolution Discretization and Fast Analysis of Data Distributed on the Sphere',
    doi: '10.1086/427976',
  }),
  sunyaev1972: inJournal(
    'Sunyaev, R. A.; Zeldovich, Y. B.',
    1972,
    'Comments on Astrophysics and Space Physics',
    '4',
    '173',
  ),
  sunyaev1980: inJournal('Sunyaev, R. A.; Zeldovich, I. B.', 1980, 'MNRAS', '190', '413'),
  itoh1998: inJournal('Itoh; Kohyama; Nozawa', 1998, 'ApJ', '502', '7'),
  morrison1983: inJournal('Morrison; McCammon', 1983, 'ApJ', '270', '119'),
  rahmati2013: inJournal('Rahmati, A.; Pawlik, A. H.; Raicevic, M.; Schaye, J.', 2013, 'MNRAS', '430', '2427'),
  springel2003: inJournal('Springel; Hernquist', 2003, 'MNRAS', '339', '289'),
  blitz2006: inJournal('Blitz, L.; Rosolowsky, E.', 2006, 'ApJ', '650', '933'),
  leroy2008: inJournal('Leroy; others', 2008, 'AJ', '136', '2782'),
  kaiser1993: inJournal('Kaiser; Squires', 1993, 'ApJ', '404', '441'),
  mazzotta2004: inJournal('Mazzotta; others', 2004, 'MNRAS', '354', '10'),
  pfrommer2004: inJournal('Pfrommer; Enßlin', 2004, 'A&A', '413', '17'),
  kang2007: inJournal('Kang; Ryu; Cen; Ostriker', 2007, 'ApJ', '669', '729', { arxiv: '0704.1521' }),
  kang2013: inJournal('Kang; Ryu', 2013, 'ApJ', '764', '95', { doi: '10.1088/0004-637X/764/1/95' }),
  ryu2019: inJournal('Ryu; others', 2019, 'ApJ', '883', '60', { arxiv: '1905.04476' }),
  caprioli2014: inJournal('Caprioli; Spitkovsky', 2014, 'ApJ', '783', '91'),
  pfrommer2017: inJournal('Pfrommer; others', 2017, 'MNRAS', '465', '4500'),
  pais2018: { authors: ['Pais', 'others'], year: 2018, arxiv: '1805.00128' },
  hoeft2007: inJournal('Hoeft; Brüggen', 2007, 'MNRAS', '375', '77'),
  ginzburg1965: { authors: ['Ginzburg', 'Syrovatskii'], year: 1965, title: 'Cosmic Magnetobremsstrahlung' },
  longair2011: { authors: ['Longair, M. S.'], year: 2011, title: 'High Energy Astrophysics', publisher: CAMBRIDGE },
  asplund2009: inJournal('Asplund, M.; Grevesse, N.; Sauval, A. J.; Scott, P.', 2009, 'ARA&A', '47', '481', {
    doi: '10.1146/annurev.astro.46.060407.145222',
  }),
  lodders2009: inJournal('Lodders, K.; Palme, H.; Gail, H. P.', 2009, 'Landolt-Börnstein, New Series', 'VI/4B', '560'),
  grevesse1993: {
    authors: ['Grevesse, N.', 'Noels, A.'],
    year: 1993,
    book: 'Origin and Evolution of the Elements',
    publisher: CAMBRIDGE,
    page: '15',
  },
  anders1989: inJournal('Anders, E.; Grevesse, N.', 1989, 'Geochimica et Cosmochimica Acta', '53', '197'),
  price2007: inJournal('Price, D. J.', 2007, 'PASA', '24', '159', { arxiv: '0709.0832' }),
  willmer2018: inJournal('Willmer', 2018, 'ApJS', '236', '47'),
} satisfies Record<string, Row>;

export type Key = keyof typeof ROWS;

export interface Reference {
  /** That of its BibTeX entry. */
  readonly key: string;
  /** As in a list of references. */
  readonly text: string;
  readonly bibtex: string;
}

const TEX: Readonly<Record<string, string>> = { '&': '\\&', ó: "{\\'o}", ö: '{\\"o}', ü: '{\\"u}', ß: '{\\ss}' };

function formatReference({ authors, year, title, journal, volume, page, book, publisher, doi, arxiv }: Row): string {
  const names = authors.map((name) => (name === 'others' ? 'et al.' : name));
  const list = names.slice(0, -1).join(', ');
  const last = names[names.length - 1];
  const who = list ? `${list}${last === 'et al.' ? '' : ' &'} ${last}` : last;
  const link = doi ? `doi:${doi}` : arxiv && `arXiv:${arxiv}`;
  const place = [!journal && title, journal, book && `in ${book}`, publisher, volume, page, link];
  return [`${who} ${year}`, ...place.filter(Boolean)].join(', ');
}

function formatBibtex(key: string, row: Row): string {
  const { authors, year, title, journal, volume, page: pages, book: booktitle, publisher, doi, arxiv: eprint } = row;
  const members = {
    author: authors.join(' and '),
    year,
    title: title && `{${title}}`,
    journal,
    booktitle,
    publisher,
    volume,
    pages,
    doi,
    eprint,
    archivePrefix: eprint && 'arXiv',
  };
  const lines = Object.entries(members).flatMap(([name, value]) => {
    return value === undefined ? [] : `  ${name} = {${String(value).replace(/[&óöüß]/g, (sign) => TEX[sign])}},`;
  });
  const type = journal ? 'article' : booktitle ? 'incollection' : publisher ? 'book' : 'misc';
  return [`@${type}{${key},`, ...lines, '}'].join('\n');
}

function formatAuthors(key: Key): string {
  const names = ROWS[key].authors.map((name) => name.split(',')[0]);
  return names.length > 2 || names.includes('others') ? `${names[0]} et al.` : names.join(' & ');
}

/** Remembers what a text has cited, so that the list holds just that. */
export class Bibliography {
  private readonly cited = new Set<Key>();

  /** "(Wendland 1995; Dehnen & Aly 2012)" */
  bracketed(...keys: Key[]): string {
    for (const key of keys) this.cited.add(key);
    return `(${keys.map((key) => `${formatAuthors(key)} ${ROWS[key].year}`).join('; ')})`;
  }

  /** "Hoeft & Brüggen (2007)" */
  named(key: Key): string {
    this.cited.add(key);
    return `${formatAuthors(key)} (${ROWS[key].year})`;
  }

  get references(): Reference[] {
    return [...this.cited]
      .sort()
      .map((key) => ({ key, text: formatReference(ROWS[key]), bibtex: formatBibtex(key, ROWS[key]) }));
  }
}
