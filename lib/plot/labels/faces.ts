// The files of the faces that formulas use, besides the upright one.
export const FACES = {
  italic: 'DejaVuSans-Oblique',
  bold: 'DejaVuSans-Bold',
  boldItalic: 'DejaVuSans-BoldOblique',
  script: 'DejaVuMathTeXGyre',
};
