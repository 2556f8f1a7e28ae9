// The commands of TeX that stand for a character, a space, a face or an accent.

export type Face = 'roman' | 'italic' | 'bold' | 'boldItalic' | 'script';

/** From "name value name value …". */
function tableOf(pairs: string): ReadonlyMap<string, string> {
  return new Map(Array.from(pairs.matchAll(/(\S+) (\S+)/g), ([, name, value]) => [name, value]));
}

export const SYMBOLS = tableOf(`
  alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ iota ι kappa κ lambda λ mu μ nu ν
  xi ξ pi π varpi ϖ rho ρ varrho ϱ sigma σ varsigma ς tau τ upsilon υ phi ϕ varphi φ chi χ psi ψ omega ω
  Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω
  odot ⊙ oplus ⊕ otimes ⊗ sun ☉ earth ⊕ star ⋆ ast ∗ bullet ∙ circ ∘ degree ° prime ′ dagger † AA Å
  times × cdot ⋅ pm ± mp ∓ div ÷ wedge ∧ vee ∨ cap ∩ cup ∪
  le ≤ leq ≤ ge ≥ geq ≥ ne ≠ neq ≠ ll ≪ gg ≫ sim ∼ simeq ≃ approx ≈ equiv ≡ propto ∝ lesssim ≲ gtrsim ≳ in ∈
  perp ⊥ parallel ∥ mid ∣ to → rightarrow → leftarrow ← leftrightarrow ↔ Rightarrow ⇒ uparrow ↑ downarrow ↓
  infty ∞ partial ∂ nabla ∇ hbar ħ ell ℓ sum ∑ prod ∏ int ∫ iint ∬ oint ∮ dots … ldots … cdots ⋯
  langle ⟨ rangle ⟩ vert | lvert | rvert | Vert ‖ | ‖ { { } } % % $ $ & & # # _ _ backslash \\
`);

export const OPERATORS = '+−∗×⋅±∓÷∧∨∩∪⊙⊕⊗⋆∘∙';
export const RELATIONS = '=<>:≤≥≠≪≫∼≃≈≡∝≲≳∈⊥∥∣→←↔⇒';

export const FUNCTIONS = 'log ln lg exp sin cos tan cot sinh cosh tanh arcsin arccos arctan min max lim det deg'.split(
  ' ',
);

/** In units of the font size. */
export const SPACES: ReadonlyMap<string, number> = new Map(
  Object.entries({ ',': 1 / 6, ':': 2 / 9, ';': 5 / 18, ' ': 1 / 3, '!': -1 / 6, enspace: 0.5, quad: 1, qquad: 2 }),
);

/** Those that take an argument; that take words, whose spaces count; and that hold to the end of their group. */
export const MATH_FACES = tableOf(
  'mathrm roman mathsf roman mathit italic mathbf bold boldsymbol boldItalic bm boldItalic mathcal script',
) as ReadonlyMap<string, Face>;
export const TEXT_FACES = tableOf('text roman textrm roman mbox roman textit italic textbf bold') as typeof MATH_FACES;
export const FACE_SWITCHES = tableOf('rm roman it italic bf bold cal script') as typeof MATH_FACES;

/** A bar is drawn as a line. */
export const ACCENTS = tableOf('hat ˆ widehat ˆ tilde ˜ widetilde ˜ dot ˙ ddot ¨ vec → bar ¯ overline ¯');
